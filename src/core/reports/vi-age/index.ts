import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import { vulnerabilityIndices } from "../../indices/vulnerability/index.js";
import type { IntegralMaps, PointSet } from "../../maps/map-types.js";
import { createRandom } from "../../random.js";
import { unavailable, type Result } from "../../result.js";
import { formatP, summarise, type Summary } from "../../stats/index.js";
import type { Report } from "../finding.js";
import { compareAgeGroups, type GroupComparison } from "./compare.js";
import { controlCountCurve, type ControlCountCurve } from "./control-count.js";
import { chooseAgeGroups, type AgeGroups, type Pair } from "./groups.js";
import { measureNames } from "./scores.js";
import {
  describeContrast,
  describeGroups,
  describeRoles,
  describeSexBalance,
  listFindings,
  measures,
} from "./wording.js";

export interface AgeGroupSummary {
  label: string;
  /** Before the draw, and after it. */
  available: number;
  n: number;
  women: number;
  men: number;
  age: Result<Summary>;
  /** Members with no acceptable control in their own group. */
  withoutIndex: number;
}

export interface ViAgeAnalysis extends Omit<GroupComparison, "values"> {
  rule: AgeGroups["rule"];
  /** How the groups were made, in a sentence or two. */
  design: string;
  groups: Pair<AgeGroupSummary>;
}

/** The comparison behind the lowest or the highest VI_min of a group. */
export interface ExtremeCase {
  group: string;
  extreme: "lowest" | "highest";
  viMin: number;
  test: { id: string; integrals: IntegralMaps };
  control: { id: string; integrals: IntegralMaps };
}

export interface ViAgeReport extends Report {
  alpha: AnalysisSettings["alpha"];
  /** Who is analysed and who serves as a control. */
  roles: string;
  analysis: Result<ViAgeAnalysis>;
  /** It needs no ages. */
  controlCount: Result<ControlCountCurve>;
  perSubject?: { values: GroupComparison["values"]; pointSet: PointSet; extremes: ExtremeCase[] };
}

function extremeCases(members: MeasuredSubject[], group: string, { alpha }: AnalysisSettings): ExtremeCase[] {
  const mapsOf = ({ id, integrals }: MeasuredSubject): ExtremeCase["test"] => ({ id, integrals });
  const cases = vulnerabilityIndices(members, { alpha })
    .flatMap(({ viMin, minControl }, at) =>
      viMin === undefined || minControl === undefined
        ? []
        : { group, viMin, test: mapsOf(members[at]), control: mapsOf(members[minControl]) },
    )
    .sort((a, b) => a.viMin - b.viMin);
  if (cases.length === 0) return [];
  return [
    { ...cases[0], extreme: "lowest" },
    { ...cases[cases.length - 1], extreme: "highest" },
  ];
}

/** VI_min is the paper's measure. Any other makes the summary only if it survives the adjustment for four. */
function summaryOf({ within, groups }: ViAgeAnalysis, hasControls: boolean): string[] {
  const setting = `in ${hasControls ? "controls" : "subjects"} aged ${groups[1].label} than in those aged ${groups[0].label}`;
  const others = measureNames.filter((name) => name !== "viMin" && (within[name].holmP ?? 1) < 0.05);
  const caution = describeSexBalance(groups);
  return [
    describeContrast("viMin", within.viMin, setting),
    ...others.map(
      (name) =>
        `The groups differ in ${measures[name].label.replace(/^A/, "a")} (Holm-adjusted permutation ${formatP(within[name].holmP)}).`,
    ),
    ...(caution ? [caution] : []),
  ];
}

/**
 * The vulnerability index in two age groups, each its own controls (Martinka and Kozlíková), with permutation
 * tests that recompute the indices. Where a study names its controls, only they take part.
 */
export function viAgeReport(cohort: Cohort, settings: AnalysisSettings): ViAgeReport {
  const controls = cohort.subjects.filter(({ isControl }) => isControl);
  const shared = {
    alpha: settings.alpha,
    roles: describeRoles(cohort),
    controlCount: controlCountCurve(controls, {
      rule: settings.alpha,
      random: createRandom(settings.seed, 2),
    }),
  };
  const nobody = cohort.subjects.length === 0 ? "there is no subject with maps" : "no subject is a control";
  const chosen = controls.length === 0 ? unavailable(nobody) : chooseAgeGroups(controls, settings);
  if (!chosen.ok) {
    return {
      ...shared,
      findings: [],
      summary: [`Age groups cannot be compared: ${chosen.reason}.`],
      analysis: chosen,
    };
  }

  const { members, labels, available, rule } = chosen;
  const { values, ...comparison } = compareAgeGroups(members, settings);
  const groupAt = (at: number): AgeGroupSummary => ({
    label: labels[at],
    available: available[at],
    n: members[at].length,
    women: members[at].filter(({ sex }) => sex === "female").length,
    men: members[at].filter(({ sex }) => sex === "male").length,
    age: summarise(members[at].map(({ age }) => age)),
    withoutIndex: values.acceptable[at].filter((count) => count === 0).length,
  });
  const analysis: ViAgeAnalysis = {
    ...comparison,
    rule,
    design: describeGroups(chosen),
    groups: [groupAt(0), groupAt(1)],
  };
  return {
    ...shared,
    findings: listFindings(comparison),
    summary: summaryOf(analysis, cohort.hasControls),
    analysis: { ok: true, ...analysis },
    perSubject: {
      values,
      pointSet: cohort.pointSet,
      extremes: members.flatMap((group, at) => extremeCases(group, labels[at], settings)),
    },
  };
}
