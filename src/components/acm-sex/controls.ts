import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import { outlineThresholds, paperAcmRule } from "../../core/indices/acm-cells.js";
import { acmSexReport, type AcmSexOptions, type AcmSexReport } from "../../core/reports/acm-sex/index.js";
import { fixed } from "../../core/reports/acm-sex/prose.js";
import { floorText } from "../../core/reports/acm-sex/sensitivity.js";
import type { Study } from "../common/study.js";
import { joinControls, subsetControl, type Control } from "../controls/subset-control.js";
import { applySubset, describeSubset, type Subset } from "../controls/subset.js";

export interface AcmSexChoices extends AcmSexOptions {
  subset?: Subset;
}

const areaChoices = [[85, 60, 35], [80, 55, 30], paperAcmRule.areasPct, [70, 45, 20], [65, 40, 15]];

function choose<T>(label: string, options: T[], declared: T, name: (value: T) => string): Control<T> {
  const format = (value: T): string => `${name(value)}${value === declared ? " (paper)" : ""}`;
  return Inputs.select(options, { label, value: declared, format });
}

/** The subset and the thresholds of the ACM page. Pass its value to `acmSexAnalysis`. */
export function acmSexControls(study: Study): Control<AcmSexChoices> {
  if (!study.info.publishesSubjects) {
    const why = html`<p>This site holds no per-subject data, so the analysis cannot be changed here.</p>`;
    return joinControls([why], () => ({}));
  }
  const subset = subsetControl(study);
  const floors = [...new Set([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, study.info.settings.acmNoiseFloor])];
  const floor = choose(
    "Noise floor",
    floors.sort((a, b) => a - b),
    0,
    (value) => (value ? floorText(value) : "none"),
  );
  const highR = choose("High r from", outlineThresholds, paperAcmRule.highR, String);
  const areas = choose(
    "Types I, II, III from",
    areaChoices,
    paperAcmRule.areasPct,
    (value) => `${value.join(", ")}%`,
  );
  const negativeR = choose(
    "Type IV under r of",
    [0.2, 0.1, 0, -0.1, -0.2, -0.5],
    paperAcmRule.negativeR,
    (value) => fixed(value, 1),
  );
  return joinControls([subset, floor, highR, areas, negativeR], () => ({
    subset: subset.value,
    noiseFloor: floor.value,
    rule: {
      highR: highR.value,
      negativeR: negativeR.value,
      areasPct: areas.value as [number, number, number],
    },
  }));
}

function describeChanges({ subset, noiseFloor = 0, rule = paperAcmRule }: AcmSexChoices): string[] {
  return [
    ...describeSubset(subset),
    noiseFloor > 0 && `a noise floor of ${floorText(noiseFloor)}`,
    rule.highR !== paperAcmRule.highR && `types by the area with r ≥ ${rule.highR}`,
    rule.areasPct.join() !== paperAcmRule.areasPct.join() &&
      `types I, II and III from ${rule.areasPct.join(", ")}%`,
    rule.negativeR !== paperAcmRule.negativeR && `type IV under r = ${fixed(rule.negativeR, 1)}`,
  ].filter((change) => typeof change === "string");
}

/** The study's declared report, or one recomputed in the browser together with what the reader changed. */
export async function acmSexAnalysis(
  study: Study,
  choices: AcmSexChoices = {},
): Promise<{ report: AcmSexReport; changes: string[] }> {
  const changes = describeChanges(choices);
  const cohort = changes.length > 0 && study.info.publishesSubjects ? await study.cohort() : undefined;
  if (!cohort) return { report: await study.report<AcmSexReport>("acm-sex"), changes: [] };
  return { report: acmSexReport(applySubset(cohort, choices.subset), study.info.settings, choices), changes };
}
