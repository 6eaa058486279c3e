import type { AnalysisSettings } from "../../core/settings.js";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import { describeSubset } from "../../core/cohort/subset.js";
import { paperAcmRule } from "../../core/indices/acm-cells.js";
import { floorName } from "../../core/reports/names.js";
import { reportJson } from "../../core/reports/publish.js";
import { fixed } from "../../core/text.js";
import type { PageStudy } from "../common/study.js";
import type { Choice } from "./analysis-controls.js";
import { askWorker, stopWorker } from "./background.js";

/** What a page asks of report.worker.ts. It fetches the files itself: copying a large cohort would stall the page. */
export interface ReportRequest {
  name: string;
  urls: Record<"module" | "cohort" | "rows", string>;
  info: StudyInfo;
  settings: AnalysisSettings;
  choice: Choice;
}

/** A phrase for each way in which a choice departs from the declared analysis. */
function describeChoice(
  { subset, alpha, ageCut, noiseFloor = 0, rule = paperAcmRule }: Choice,
  declared: AnalysisSettings,
): string[] {
  return [
    ...describeSubset(subset),
    ageCut !== undefined &&
      (ageCut !== declared.ageCut || !!declared.ageGroups) &&
      `the older group starts at ${ageCut} years`,
    alpha !== undefined && alpha !== declared.alpha && `the rule for alpha is “${alpha}”`,
    noiseFloor > 0 && `a noise floor of ${floorName(noiseFloor)}`,
    rule.highR !== paperAcmRule.highR && `types by the area with r ≥ ${rule.highR}`,
    rule.areasPct.join() !== paperAcmRule.areasPct.join() &&
      `types I, II and III from ${rule.areasPct.join(", ")}%`,
    rule.negativeR !== paperAcmRule.negativeR && `type IV under r = ${fixed(rule.negativeR, 1)}`,
  ].filter((change) => typeof change === "string");
}

/** The result of a page's analysis module under a choice. There is none if the choice changes nothing. */
export async function recompute(
  study: PageStudy,
  name: string,
  choice: Choice,
): Promise<{ report?: object; changes: string[] }> {
  const declared = study.info.settings;
  const changes =
    study.info.publishesSubjects && !study.large?.lacksCohort ? describeChoice(choice, declared) : [];
  const script = study.url("workers/report.js");
  if (changes.length === 0) {
    stopWorker(script);
    return { changes };
  }
  const { alpha = declared.alpha, ageCut } = choice;
  const request: ReportRequest = {
    name,
    urls: {
      module: study.url(`reports/${name}.js`),
      cohort: study.url("cohort.bin"),
      rows: study.url("rows/all.bin"),
    },
    info: study.info,
    settings: { ...declared, alpha, ...(ageCut !== undefined && { ageCut, ageGroups: undefined }) },
    choice,
  };
  return { report: await askWorker<object>(script, request), changes };
}

/**
 * The `declared` report or, where a reader's choice departs from it, the result of running the same analysis module
 * again in the browser. `changes` says how it departs.
 */
export async function rerun<T>(
  study: PageStudy,
  name: string,
  declared: T,
  choice: Choice = {},
): Promise<{ report: T; changes: string[] }> {
  const { report, changes } = await recompute(study, name, choice);
  // Through JSON, so that the page gets just what a data loader would have given it.
  return { report: report ? (JSON.parse(reportJson(report)) as T) : declared, changes };
}
