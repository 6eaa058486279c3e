import type { AnalysisSettings } from "../../settings.js";
import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import type { Result } from "../../result.js";
import { formatMeanSd, type Summary, type TestResult } from "../../stats/index.js";
import type { Finding } from "../finding.js";
import { showMean, type Paper, type PrintedComparison } from "./printed.js";
import type { Recomputed } from "./recompute.js";
import type { Claim, Level, LevelRule } from "./verdicts.js";

export interface Context {
  cohort: Cohort;
  settings: AnalysisSettings;
}

/** What this study has to set beside one paper. */
export interface Section {
  claims: Claim[];
  levels: Level[];
  /** How this study differs from the paper's, a sentence each. */
  differences: string[];
  /** What else the printed figures show of themselves, a sentence each. */
  checks: string[];
  /** Tests that no other page shows. */
  findings: Finding[];
}

/** The rule for a mean that comes from maps. With `controls`, one that also depends on how many there are. */
export function mapRule(
  { cohort, settings }: Context,
  controls?: { printed: number; found: number },
): LevelRule {
  const marginSd = settings.equivalenceMarginSd;
  if (cohort.pointSet.kind !== "grid") return { marginSd, incomparable: "the leads differ" };
  if (!controls || Math.abs(controls.found / controls.printed - 1) <= 0.25) return { marginSd };
  return {
    marginSd,
    incomparable: `this study has ${controls.found} controls, and the paper has ${controls.printed}`,
  };
}

export function describeAges(subjects: MeasuredSubject[], { ages: [from, to] }: Paper): string[] {
  const ages = subjects.flatMap(({ age }) => (age === undefined ? [] : Math.floor(age)));
  const outside = ages.filter((age) => age < from || age > to).length;
  if (ages.length === 0) return subjects.length > 0 ? ["The subjects' ages are not known."] : [];
  return outside > 0
    ? [
        `Of ${ages.length} subjects with an age, ${outside} are younger or older than the paper's (about ${from} to ${to} years).`,
      ]
    : [];
}

export function describeAlphaRule({ alpha }: AnalysisSettings): string[] {
  return alpha === "reject"
    ? []
    : [`The alpha rule is “${alpha}”, whereas the paper rejects comparisons with |α| > 1.`];
}

/** The part of a claim about two groups that comes from the paper, and this study's groups in the same form. */
export function twoGroupClaim(
  { groups, significant }: PrintedComparison,
  recomputed: Recomputed,
  summaries: Result<Summary>[] | undefined,
): Pick<Claim, "printed" | "reported" | "recomputed" | "found"> {
  const direction: TestResult["direction"] = recomputed.result.ok ? recomputed.result.direction : "none";
  return {
    printed: groups.map(showMean).join(" against "),
    reported: significant ? direction : "none",
    recomputed,
    found: summaries?.every(({ ok }) => ok)
      ? summaries.map((summary) => formatMeanSd(summary)).join(" against ")
      : undefined,
  };
}
