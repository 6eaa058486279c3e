/** Today's reports in the shapes, and with the sentences, of release 0.1.0. */
import { loadStudy as load, type Study } from "../components/common/study-rows.js";
import { analysisControls, type Choice } from "../components/controls/analysis-controls.js";
import { recompute } from "../components/controls/rerun.js";
import type { StudyInfo } from "../core/cohort/study-info.js";
import type { WordedReport } from "../core/reports/finding.js";
import { acmSexReport } from "./acm-sex/report.js";
import { overviewReport } from "./overview/report.js";
import { vIndexReport } from "./v-index/report.js";
import { viAgeReport } from "./vi-age/report.js";
import { viRrReport } from "./vi-rr/report.js";

const adapters: Record<string, (report: never, info: StudyInfo) => WordedReport> = {
  "vi-rr": viRrReport,
  "vi-age": viAgeReport,
  "acm-sex": acmSexReport,
  "v-index": vIndexReport,
};

function adapt(name: string, report: object, info: StudyInfo): WordedReport {
  const old = adapters[name]?.(report as never, info) ?? report;
  return info.publishesSubjects ? old : ({ ...old, perSubject: undefined } as WordedReport);
}

export async function loadStudy(attachment: { href: string }): Promise<Study> {
  const study = await load(attachment);
  async function report(name: string): Promise<WordedReport> {
    const found = await study.report(name);
    return name === "overview" ? overviewReport(found as never, report) : adapt(name, found, study.info);
  }
  return { ...study, report: report as Study["report"] };
}

export const vulnerabilityControls = (study: Study, { ageCut = false } = {}) =>
  analysisControls(study, { alpha: true, ageCut });

export const acmSexControls = (study: Study) => analysisControls(study, { acm: true });

export async function vulnerabilityReport<T = WordedReport>(study: Study, page: string, choice: Choice = {}) {
  const { report, changes } = await recompute(study, page, choice);
  return { report: (report ? adapt(page, report, study.info) : await study.report(page)) as T, changes };
}

export const acmSexAnalysis = (study: Study, choice?: Choice) =>
  vulnerabilityReport<ReturnType<typeof acmSexReport>>(study, "acm-sex", choice);
