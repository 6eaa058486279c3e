import { formatP } from "./format.js";
import { mannWhitney } from "./rank-tests.js";
import type { StatisticalResult } from "./result.js";
import type { Sample } from "./samples.js";
import { shapiroWilk } from "./shapiro-wilk.js";
import { tTest, type TTestOptions } from "./t-tests.js";

export interface Choice {
  /** Whether the t-test was chosen. */
  parametric: boolean;
  /** Which test was chosen and why, as a sentence. */
  choice: string;
}

/** A t-test if both groups pass Shapiro–Wilk at 0.05, otherwise Mann–Whitney. */
export function compareGroups(a: Sample, b: Sample, options: TTestOptions = {}): StatisticalResult<Choice> {
  const checks = [shapiroWilk(a), shapiroWilk(b)];
  const parametric = checks.every((check) => check.ok && check.p >= 0.05);
  const result = parametric ? tTest(a, b, options) : mannWhitney(a, b, options);
  if (!result.ok) return result;
  const evidence = `Shapiro–Wilk ${checks.map((check) => formatP(check.ok ? check.p : undefined)).join(" and ")}`;
  let why = `${parametric ? "neither group departs" : "at least one group departs"} from normality (${evidence})`;
  if (checks.some((check) => !check.ok)) why = "a group has too few distinct values to check its normality";
  return { ...result, parametric, choice: `${result.method} was chosen because ${why}.` };
}
