import { mannWhitney, type StatisticalResult } from "../../stats/index.js";

/**
 * Whether one group lies further toward type IV than another, from their counts of types I to IV. An unclassified map
 * has no place in that order. The estimate is the rank-biserial r, which is positive if the first group lies further.
 */
export function typeTrend(first: readonly number[], second: readonly number[]): StatisticalResult {
  const [a, b] = [first, second].map((counts) =>
    ([] as number[]).concat(...counts.slice(0, 4).map((count, type) => new Array<number>(count).fill(type))),
  );
  const test = mannWhitney(a, b);
  const method = "Mann–Whitney test of the ordered types";
  if (!test.ok || !test.effectSize) return { ...test, method };
  const { name, value, interval } = test.effectSize;
  const found = { ...test, method, estimand: name, estimate: value, interval };
  if (!interval) delete found.interval;
  return found;
}
