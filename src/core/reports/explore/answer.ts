/** What the analyses of outcomes, follow-up and repeats share. */
import {
  formatInterval,
  formatNumber,
  formatP,
  summarise,
  type StatisticalResult,
} from "../../stats/index.js";
import { capitalise, list } from "../../text.js";
import type { Finding } from "../finding.js";
import { adjustersOf, numbersOf, type ExploreColumn, type SubjectRow } from "./columns.js";
import type { Outcome } from "./offers.js";

export interface ListedTest extends Pick<Finding, "question" | "result"> {
  key: string;
  holmP?: number;
}

/** It holds no subject's own data, so a private site can show it. */
export interface Answer<Question> {
  question: Question;
  /** What is set against what, as a phrase. */
  title: string;
  /** The answer in a plain sentence, and then with its figures. */
  claim: string;
  details: string[];
  cautions: string[];
  /** The first one gives the answer. */
  tests: [ListedTest & { result: StatisticalResult }, ...ListedTest[]];
}

export const eventsOf = (rows: readonly SubjectRow[], { column, event }: Outcome): (number | undefined)[] =>
  rows.map((row) => (row[column] === undefined ? undefined : Number(String(row[column]) === event)));

/** A marker in its own SDs, so that ratios are readable and can be compared between markers. */
export function inSds(
  rows: readonly SubjectRow[],
  { name, unit }: ExploreColumn,
): { values: (number | undefined)[]; sd: number; step: string } {
  const values = numbersOf(rows, name);
  const summary = summarise(values);
  const sd = (summary.ok && summary.sd) || 1;
  const step = `each SD (${formatNumber(sd)}${unit ? ` ${unit}` : ""})`;
  return { values: values.map((value) => value && value / sd), sd, step };
}

/** Says in a model's result what its unit is. */
export function perSd<Result extends StatisticalResult>(result: Result, step: string): Result {
  if (!result.ok) return result;
  const { effectSize, notes } = result;
  return {
    ...result,
    ...(effectSize && { effectSize: { ...effectSize, name: effectSize.name.replace("per unit", "per SD") } }),
    notes: [...notes, `the marker's coefficient is for ${step}`],
  };
}

/** The same model with the adjusters that vary, or nothing if there are none. */
export function adjustedModel(
  rows: readonly SubjectRow[],
  adjustFor: readonly string[],
  except: string[],
  fit: (adjusters: Record<string, (number | undefined)[]>) => StatisticalResult,
): (ListedTest & { result: StatisticalResult })[] {
  const adjusters = adjustersOf(rows, adjustFor, except);
  const names = Object.keys(adjusters);
  return names.length > 0
    ? [{ key: "adjusted", question: `adjusted for ${list(names)}`, result: fit(adjusters) }]
    : [];
}

/** "1.52 (95% CI 1.10 to 2.11, p = 0.012)", of a result's odds or hazard ratio. */
export function ratioText(result: StatisticalResult): string {
  if (!result.ok) return `not estimated, because ${result.reason}`;
  const { effectSize, p } = result;
  if (!effectSize) return `too extreme to give (${formatP(p)})`;
  return `${formatNumber(effectSize.value)} (95% CI ${formatInterval(effectSize.interval)}, ${formatP(p)})`;
}

export function describeAdjusted(tests: ReturnType<typeof adjustedModel>): string[] {
  return tests.map(({ question, result }) => {
    const cautions = result.ok ? result.brokenAssumptions.map((clause) => `; caution: ${clause}`) : [];
    return `${capitalise(question)}, it was ${ratioText(result)}${cautions.join("")}.`;
  });
}

/** The words for a test's significance and sign. */
export const byVerdict = (
  result: StatisticalResult,
  positive: string,
  negative: string,
  none: string,
): string => (result.ok && result.p < 0.05 ? (result.direction === "positive" ? positive : negative) : none);

export function commonCautions(
  columns: ExploreColumn[],
  rows: readonly SubjectRow[],
  used: number,
): string[] {
  return [
    used < rows.length && `Missing values exclude ${rows.length - used} of the ${rows.length} rows.`,
    columns.some(({ sharesControls }) => sharesControls) &&
      "This analysis does not allow for shared controls. It treats the indices as fixed, so its estimates and intervals apply to this set of controls only.",
  ].filter((caution) => typeof caution === "string");
}

/** A result without a part that is only for drawing, or that holds single subjects' data. */
export function without<T extends object>(result: T, key: string): T {
  return Object.fromEntries(Object.entries(result).filter(([own]) => own !== key)) as T;
}

/** The mean of the values that are present, for each key. */
export function meansBy<Key>(
  keys: readonly Key[],
  values: readonly (number | undefined)[],
): Map<Key, number> {
  const totals = new Map<Key, [sum: number, count: number]>();
  values.forEach((value, row) => {
    const [sum, count] = totals.get(keys[row]) ?? [0, 0];
    if (value !== undefined) totals.set(keys[row], [sum + value, count + 1]);
  });
  return new Map([...totals].map(([key, [sum, count]]) => [key, sum / count]));
}

/** Equal shares of items in their order: up to `most`, each of at least `fewest`, so that none shows a single subject. */
export function shares<T>(items: T[], most: number, fewest: number): T[][] {
  const count = Math.min(most, Math.floor(items.length / fewest));
  const edge = (at: number): number => Math.round((at * items.length) / count);
  return Array.from({ length: count }, (_, at) => items.slice(edge(at), edge(at + 1)));
}
