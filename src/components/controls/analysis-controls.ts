import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import type { Subset } from "../../core/cohort/subset.js";
import { outlineThresholds, paperAcmRule, type AcmRule } from "../../core/indices/acm-cells.js";
import type { AlphaRule } from "../../core/indices/vulnerability/index.js";
import { floorName } from "../../core/reports/names.js";
import { fixed } from "../../core/text.js";
import type { PageStudy } from "../common/study.js";
import { joinControls, subsetControl, yearsField, type Control } from "./subset-control.js";

/** What a reader has chosen. Whatever is absent stays as the study declares it. */
export interface Choice {
  subset?: Subset;
  alpha?: AlphaRule;
  ageCut?: number;
  /** Of the autocorrelation map. */
  rule?: AcmRule;
  noiseFloor?: number;
}

const alphaRules = new Map<string, AlphaRule>([
  ["Reject |α| > 1", "reject"],
  ["Clamp α to ±1", "clamp"],
  ["Leave α free", "free"],
]);

const areaChoices: AcmRule["areasPct"][] = [
  [85, 60, 35],
  [80, 55, 30],
  paperAcmRule.areasPct,
  [70, 45, 20],
  [65, 40, 15],
];

function choose<T>(label: string, options: T[], declared: T, name: (value: T) => string): Control<T> {
  const format = (value: T): string => `${name(value)}${value === declared ? " (paper)" : ""}`;
  return Inputs.select(options, { label, value: declared, format });
}

function acmControls(studyFloor: number): Control<Choice> {
  const floors = [...new Set([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, studyFloor])].sort((a, b) => a - b);
  const floor = choose("Noise floor", floors, 0, (value) => (value ? floorName(value) : "none"));
  const highR = choose("High r from", outlineThresholds, paperAcmRule.highR, String);
  const areas = choose(
    "Types I, II, III from",
    areaChoices,
    paperAcmRule.areasPct,
    (value) => `${value.join(", ")}%`,
  );
  const thresholds = [0.2, 0.1, 0, -0.1, -0.2, -0.5];
  const negativeR = choose("Type IV under r of", thresholds, paperAcmRule.negativeR, (value) =>
    fixed(value, 1),
  );
  return joinControls([floor, highR, areas, negativeR], () => ({
    noiseFloor: floor.value,
    rule: { highR: highR.value, negativeR: negativeR.value, areasPct: areas.value },
  }));
}

/** A form for the subset and, as asked, the rule for alpha, the age cut and the ACM's thresholds. Pass its value to `rerun`. */
export function analysisControls(
  study: PageStudy,
  offer: { alpha?: boolean; ageCut?: boolean; acm?: boolean } = {},
): Control<Choice> {
  const { publishesSubjects, pointSet, settings } = study.info;
  if (!publishesSubjects || !pointSet || study.large?.lacksCohort) {
    const why = study.large?.lacksCohort
      ? html`<p>
          This study is too large to be recomputed in a browser. Change study.yaml and build it again.
        </p>`
      : html`<p>This site has no maps of individual subjects, so nothing can be recomputed.</p>`;
    return joinControls([why], () => ({}));
  }
  const subset = subsetControl(study);
  const cut = offer.ageCut ? yearsField("Older group from", "declared") : undefined;
  const alpha = offer.alpha
    ? Inputs.select(alphaRules, { label: "Rule for alpha", value: settings.alpha })
    : undefined;
  const acm = offer.acm ? acmControls(settings.acmNoiseFloor) : undefined;
  return joinControls([subset, cut, alpha, acm], () => ({
    subset: subset.value,
    alpha: alpha?.value,
    ageCut: cut?.value,
    ...acm?.value,
  }));
}
