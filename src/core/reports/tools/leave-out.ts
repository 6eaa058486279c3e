/** What the jackknives of the vulnerability indices share. */
import type { PairRow } from "../../indices/vulnerability/pair-table.js";
import { formatNumber } from "../../stats/format.js";
import { directionOf, refuse, type Findings, type Refusal } from "../../stats/result.js";
import { tCritical, tTwoSided } from "../../stats/distributions.js";
import { meanOf, momentsOf } from "../../stats/samples.js";

export type IndexColumn = "vi_min" | "vi_mean";

export interface JackknifeDetails {
  standardError: number;
  /** How many times larger the error is than with the indices held fixed. */
  inflation: number;
}

/** How a statistic moves when each subject leaves: as a test alone, and as a control too. */
export interface Shifts {
  asTest: Float64Array;
  asBoth: Float64Array;
}

export interface JackknifeSizes {
  controlCount: number;
  /** The subjects on whom the dependence is measured. */
  sampleSize: number;
}

const jackknifeError = (shifts: Float64Array): number =>
  (momentsOf(shifts).sd * (shifts.length - 1)) / Math.sqrt(shifts.length);

/** Satterthwaite's degrees of freedom for each subject: few when a handful of subjects make most of the error. */
function dfPerSubject(shifts: Float64Array): number {
  const mean = meanOf(shifts);
  let [second, fourth] = [0, 0];
  for (let at = 0; at < shifts.length; at++) {
    const square = (shifts[at] - mean) * (shifts[at] - mean);
    second += square;
    fourth += square * square;
  }
  return 2 / Math.max(0, (shifts.length * fourth) / second ** 2 - 1);
}

export function indexOf({ vi }: PairRow, index: IndexColumn): number | undefined {
  if (vi.length === 0) return undefined;
  return index === "vi_min" ? vi[0] : meanOf(vi);
}

/** The t-test of a statistic. `onLeaving` are its shifts in the whole cohort, with the indices held fixed. */
export function jackknifeTest(
  fit: { estimate: number; n: number; df: number; onLeaving: Float64Array },
  { controlCount, sampleSize }: JackknifeSizes,
  measureShifts: () => Shifts | Refusal,
  level: number,
): (Omit<Findings, "estimand"> & JackknifeDetails & { brokenAssumptions: string[] }) | Refusal {
  const { estimate, onLeaving } = fit;
  const mostDf = Math.min(fit.df, controlCount - 1);
  if (mostDf < 2) return refuse("too-few", "there are too few subjects or controls to leave one out");
  const shifts = measureShifts();
  if ("code" in shifts) return shifts;
  const inflation = jackknifeError(shifts.asBoth) / jackknifeError(shifts.asTest);
  const df = Math.min(mostDf, onLeaving.length * dfPerSubject(shifts.asBoth));
  const standardError = inflation * jackknifeError(onLeaving);
  const reach = tCritical(level, df) * standardError;
  const where =
    sampleSize < onLeaving.length ? `, as measured on a random sample of ${sampleSize} subjects` : "";
  return {
    estimate,
    interval: [estimate - reach, estimate + reach],
    statisticName: "t",
    statistic: estimate / standardError,
    df,
    p: tTwoSided(estimate / standardError, df),
    direction: directionOf(estimate),
    brokenAssumptions:
      Math.min(fit.n, controlCount) < 30
        ? ["with under 30 subjects or controls the interval may be too narrow"]
        : [],
    notes: [`shared controls multiply the error by ${formatNumber(inflation)}${where}`],
    standardError,
    inflation,
  };
}
