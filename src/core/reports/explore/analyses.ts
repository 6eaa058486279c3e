import type { Result } from "../../result.js";
import * as stats from "../../stats/index.js";
import type { LineDetails, RocPoint, StatisticalResult, Summary } from "../../stats/index.js";
import { list } from "../../text.js";
import { adjustersOf, membersOf, numbersOf, type ExploreColumn, type SubjectRow } from "./columns.js";
import { rocOf } from "./roc.js";
import { allowingForControls, moreCautious, sharedControlCount } from "./shared-controls.js";

export type TestFamily = "automatic" | "parametric" | "rank";

export interface NamedTest {
  /** Unique within its exploration, such as "rank". */
  key: string;
  question: string;
  result: StatisticalResult;
  /** For a comparison of two among several groups, p adjusted for the number of pairs. */
  holmP?: number;
}

/** What a figure needs besides the subjects' own values. */
export type Shape =
  | { kind: "trend"; band?: LineDetails["band"] }
  | { kind: "groups"; groups: { level: string; summary: Result<Summary> }[]; roc?: RocPoint[] }
  | { kind: "counts"; levels: [y: string[], x: string[]]; counts: number[][] };

export interface Analysis {
  shape: Shape;
  /** The first one answers the question. */
  tests: NamedTest[];
  /** Why that one, as a sentence. */
  choice: string;
}

/** Pairs of more groups than this are too many to read. */
const mostPairedGroups = 6;

export function chooseTest(
  family: TestFamily,
  parametric: NamedTest,
  rank: NamedTest,
  { fits, because }: { fits: boolean; because: string },
): Omit<Analysis, "shape"> {
  const tests = (family === "automatic" ? fits : family === "parametric")
    ? [parametric, rank]
    : [rank, parametric];
  const why = family === "automatic" ? `because ${because}` : "by the reader";
  return { tests, choice: `${tests[0].result.method} was chosen ${why}.` };
}

/** The effect of `x`, with those of the other columns that vary. */
function adjustedTest(
  rows: readonly SubjectRow[],
  y: ExploreColumn,
  x: { name: string; label: string; values: (number | undefined)[] },
  adjustFor: readonly string[],
  isCautious = false,
): NamedTest[] {
  const others = adjustersOf(rows, adjustFor, [y.name, x.name]);
  if (Object.keys(others).length === 0) return [];
  // The tested predictor must come first, and a key that looks like a number would not keep its place.
  const predictors = { [`“${x.label}”`]: x.values, ...others };
  const fit = (robust: boolean): StatisticalResult =>
    stats.multipleRegression(numbersOf(rows, y.name), predictors, { robust });
  const result = isCautious ? moreCautious(fit(true), fit(false)) : fit(true);
  return [{ key: "adjusted", question: `adjusted for ${list(Object.keys(others))}`, result }];
}

export function analyseTrend(
  rows: readonly SubjectRow[],
  [y, x]: ExploreColumn[],
  family: TestFamily,
  adjustFor: readonly string[],
): Analysis {
  const [xs, ys] = [numbersOf(rows, x.name), numbersOf(rows, y.name)];
  const fit = stats.linearRegression(xs, ys, { robust: true, band: true });
  const band = fit.ok ? fit.band : undefined;
  if (fit.ok) delete fit.band;
  const objection = fit.ok ? fit.brokenAssumptions[0] : `no line can be fitted (${fit.reason})`;
  const { tests, choice } = chooseTest(
    family,
    { key: "line", question: "straight line", result: fit },
    { key: "rank", question: "rank correlation", result: stats.spearman(xs, ys) },
    { fits: objection === undefined, because: objection ?? "the residuals do not depart from normality" },
  );
  tests.push(...adjustedTest(rows, y, { ...x, values: xs }, adjustFor));
  return { shape: { kind: "trend", band }, tests, choice };
}

function comparePairs(levels: string[], samples: stats.Sample[], parametric: boolean): NamedTest[] {
  if (levels.length > mostPairedGroups) return [];
  const pairs = levels.flatMap((first, a) =>
    levels.slice(a + 1).map((second, offset) => ({
      key: `pair-${a + 1}-${a + offset + 2}`,
      question: `${first} minus ${second}`,
      result: (parametric ? stats.tTest : stats.mannWhitney)(samples[a], samples[a + offset + 1]),
    })),
  );
  const adjusted = stats.adjustP(pairs.map(({ result }) => (result.ok ? result.p : undefined)));
  return pairs.map((pair, index) => ({ ...pair, holmP: adjusted[index] }));
}

export function analyseGroups(
  rows: readonly SubjectRow[],
  [y, x]: ExploreColumn[],
  levels: string[],
  { family, adjustFor }: { family: TestFamily; adjustFor: readonly string[] },
): Analysis {
  const samples = levels.map((level) => numbersOf(membersOf(rows, x.name, level), y.name));
  const groups = levels.map((level, index) => ({ level, summary: stats.summarise(samples[index]) }));
  const checks = samples.map((sample) => stats.shapiroWilk(sample));
  const leastP = Math.min(...checks.map((check) => (check.ok ? check.p : 1)));
  const evidence = `from normality (least Shapiro–Wilk ${stats.formatP(leastP)})`;
  const normality = checks.every((check) => check.ok)
    ? { fits: leastP >= 0.05, because: `${leastP >= 0.05 ? "no" : "a"} group departs ${evidence}` }
    : { fits: false, because: "a group has too few distinct values to check its normality" };

  const isPair = levels.length === 2;
  const question = isPair ? `${levels[0]} minus ${levels[1]}` : "any difference";
  const sharedControls = sharedControlCount(rows, y, x.name);
  const isCautious = sharedControls !== undefined;
  const tTest = (equalVariance: boolean): StatisticalResult =>
    stats.tTest(samples[0], samples[1], { equalVariance });
  const [parametric, rank] = isPair
    ? [
        isCautious ? moreCautious(tTest(false), tTest(true)) : tTest(false),
        allowingForControls(sharedControls, (level) => stats.mannWhitney(samples[0], samples[1], { level })),
      ]
    : [stats.anova(samples, { equalVariance: false }), stats.kruskalWallis(samples)];
  const { tests, choice } = chooseTest(
    family,
    { key: "means", question, result: parametric },
    { key: "rank", question, result: rank },
    normality,
  );
  if (!isPair) {
    tests.push(...comparePairs(levels, samples, tests[0].key === "means"));
    return { shape: { kind: "groups", groups }, tests, choice };
  }
  const values = rows.map((row) =>
    levels.includes(String(row[x.name])) ? Number(String(row[x.name]) === levels[0]) : undefined,
  );
  tests.push(...adjustedTest(rows, y, { name: x.name, label: levels[0], values }, adjustFor, isCautious));
  const roc = rocOf(samples[0], samples[1], { sharedControls });
  tests.push({ key: "roc", question: `chance that ${levels[0]} is above ${levels[1]}`, result: roc.result });
  return { shape: { kind: "groups", groups, roc: roc.curve }, tests, choice };
}

export function analyseCounts(
  rows: readonly SubjectRow[],
  [y, x]: ExploreColumn[],
  levels: [y: string[], x: string[]],
  seed: number,
): Analysis {
  const counts = levels[1].map((level) => {
    const members = membersOf(rows, x.name, level);
    return levels[0].map((outcome) => membersOf(members, y.name, outcome).length);
  });
  const chiSquare = stats.chiSquare(counts);
  const objection = chiSquare.ok ? chiSquare.brokenAssumptions[0] : undefined;
  const chosen = chooseTest(
    "automatic",
    { key: "chi-square", question: "association", result: chiSquare },
    { key: "exact", question: "association", result: stats.fisherExact(counts, { seed }) },
    { fits: objection === undefined, because: objection ?? "no expected count is under 5" },
  );
  return { shape: { kind: "counts", levels, counts }, ...chosen };
}
