import type { MeasureInfo } from "../../measures/measure.js";
import { describe, formatInterval, formatNumber, formatP } from "../../stats/index.js";
import { capitalise } from "../../text.js";
import { analyseCounts, analyseGroups, analyseTrend, type Analysis, type TestFamily } from "./analyses.js";
import {
  columnNamed,
  groupName,
  isGrouping,
  levelsOf,
  mostGroups,
  slopeUnit,
  type ExploreColumn,
  type SubjectRow,
} from "./columns.js";
import { dividesRoles, evenCountCautions, sharedControlsCaution } from "./shared-controls.js";

/** One column of the results against another, by their names in results.csv. */
export interface Question {
  measure: string;
  against: string;
  /** Default "automatic", which chooses by normality. */
  family?: TestFamily;
  /** Reads `against` as groups if it has few enough numbers. Default false. */
  asGroups?: boolean;
  /** "sex" or numeric columns, for a second test of a trend or of two groups. */
  adjustFor?: string[];
}

export interface Exploration extends Analysis {
  question: Question;
  /** The numeric column is `y` wherever the other makes groups. */
  y: ExploreColumn;
  x: ExploreColumn;
  /** The answer in a plain sentence, and the same with its figures. */
  claim: string;
  answer: string;
  /** What limits it, a sentence each. */
  cautions: string[];
}

function answerOf(
  { shape, tests }: Analysis,
  y: ExploreColumn,
  x: ExploreColumn,
): Pick<Exploration, "claim" | "answer"> {
  const [{ result }] = tests;
  if (!result.ok) {
    const answer = `${capitalise(y.label)} cannot be tested against ${x.label}: ${result.reason}.`;
    return { claim: answer, answer };
  }
  const isFound = result.p < 0.05;
  const isPositive = result.direction === "positive";
  let unit: string | undefined;
  let claim = isFound ? `differed by ${x.label}` : `did not differ significantly by ${x.label}`;
  if (shape.kind === "trend") {
    claim = isFound
      ? `${isPositive ? "rose" : "fell"} with ${x.label}`
      : `showed no significant trend with ${x.label}`;
    if (result.estimand === "slope") unit = slopeUnit(y, x);
  } else if (shape.kind === "groups" && shape.groups.length === 2) {
    const [first, second] = shape.groups.map(({ level }) => groupName(x, level));
    claim = isFound
      ? `was ${isPositive ? "higher" : "lower"} in ${first} than in ${second}`
      : `did not differ significantly between ${first} and ${second}`;
    unit = y.unit;
  }
  const plain = `${capitalise(y.label)} ${claim}.`;
  const answer = `${capitalise(y.label)} ${claim} (${describe(result, { unit, brief: true })}).`;
  const adjusted = tests.find(({ key }) => key === "adjusted");
  if (!adjusted?.result.ok) return { claim: plain, answer };
  const { estimate, interval, p } = adjusted.result;
  const figures = `${formatNumber(estimate)} (95% CI ${formatInterval(interval)}, ${formatP(p)})`;
  const estimand = shape.kind === "trend" ? "slope" : "difference in means";
  return {
    claim: plain,
    answer: `${answer} ${capitalise(adjusted.question)}, the ${estimand} was ${figures}.`,
  };
}

/** Answers a question with the test that fits its two columns. The result holds no subject's own data. */
export function explore(
  rows: readonly SubjectRow[],
  question: Question,
  { seed = 1, measures }: { seed?: number; measures?: readonly MeasureInfo[] } = {},
): Exploration {
  const { family = "automatic", asGroups = false, adjustFor = [] } = question;
  const [measure, against] = [question.measure, question.against].map((name) => columnNamed(name, measures));
  const grouped = [isGrouping(rows, measure), isGrouping(rows, against, asGroups)];
  const [y, x] = grouped[0] && !grouped[1] ? [against, measure] : [measure, against];
  const complete = rows.filter((row) => row[y.name] !== undefined && row[x.name] !== undefined);
  const cautions: string[] = [];
  function levelsIn({ name, label }: ExploreColumn): string[] {
    const { levels, dropped } = levelsOf(complete, name);
    if (dropped > 0)
      cautions.push(
        `Only the ${mostGroups} largest of the ${mostGroups + dropped} groups of ${label} are used.`,
      );
    return levels;
  }

  let analysis: Analysis;
  if (grouped.every(Boolean)) analysis = analyseCounts(complete, [y, x], [levelsIn(y), levelsIn(x)], seed);
  else if (grouped.some(Boolean)) analysis = analyseGroups(rows, [y, x], levelsIn(x), { family, adjustFor });
  else analysis = analyseTrend(rows, [y, x], family, adjustFor);

  if (complete.length < rows.length) {
    cautions.push(`Missing values exclude ${rows.length - complete.length} of the ${rows.length} subjects.`);
  }
  const hasRoles = new Set(complete.map(({ role }) => role)).size > 1;
  if (y.sharesControls || x.sharesControls) cautions.push(sharedControlsCaution);
  cautions.push(...evenCountCautions([y, x], complete));
  if (hasRoles && ![x, y].some(({ name }) => dividesRoles(complete, name)))
    cautions.push("Patients and controls are pooled here.");
  if (adjustFor.length > 0 && !analysis.tests.some(({ key }) => key === "adjusted")) {
    cautions.push(
      "No adjustment is made, because it needs a trend or two groups, and another column that varies.",
    );
  }
  return { ...analysis, question, y, x, ...answerOf(analysis, y, x), cautions };
}
