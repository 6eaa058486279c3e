import type { MeasuredSubject } from "../../cohort/subject.js";
import type { AlphaRule } from "../../indices/vulnerability/index.js";
import { pairTable, type PairRow } from "../../indices/vulnerability/pair-table.js";
import type { Random } from "../../random.js";
import { correlationInterval } from "../../stats/correlation.js";
import { tCritical, tTwoSided } from "../../stats/distributions.js";
import { formatNumber, type StatisticalResult } from "../../stats/index.js";
import { fitLeastSquares } from "../../stats/least-squares.js";
import { directionOf, refuse, runTest, type Refusal } from "../../stats/result.js";
import { momentsOf, readColumns, totalOf } from "../../stats/samples.js";

export type IndexName = "viMin" | "viMean";

/** Named predictors. The slope is that of the first, and a subject who lacks any is left out of the fit. */
export type Model = Record<string, (subject: MeasuredSubject) => number | undefined>;

/** The subjects on whom the dependence is measured, with all their comparisons. */
export interface JackknifeSample {
  subjects: MeasuredSubject[];
  /** The first `controlCount` subjects are the controls. */
  controlCount: number;
  rows: PairRow[];
}

export interface JackknifeDetails {
  standardError: number;
  /** How many times larger the error is than with the indices held fixed. */
  inflation: number;
}

/** The whole cohort or, above `mostPairs` comparisons, the same share of its controls and of its patients. */
export function jackknifeSample(
  cohort: readonly MeasuredSubject[],
  { rule, random, mostPairs = 250_000 }: { rule: AlphaRule; random: Random; mostPairs?: number },
): JackknifeSample {
  const roles = [true, false].map((role) => cohort.filter(({ isControl }) => isControl === role));
  const share = Math.sqrt(mostPairs / (cohort.length * roles[0].length));
  const [controls, patients] = roles.map((members) =>
    share >= 1 ? members : random.shuffled(members).slice(0, Math.round(share * members.length)),
  );
  const subjects = [...controls, ...patients];
  return { subjects, controlCount: controls.length, rows: pairTable(subjects, controls, rule) };
}

interface SlopeFit {
  slope: number;
  /** Pearson's r, or the partial r. */
  r: number;
  df: number;
  /** For each subject, how the slope moves with its index, and how it moves when it leaves the fit. */
  weights: Float64Array;
  onLeaving: Float64Array;
}

function fitSlope(
  subjects: MeasuredSubject[],
  values: (number | undefined)[],
  model: Model,
): SlopeFit | Refusal {
  const names = Object.keys(model);
  const { columns, rows } = readColumns([values, ...Object.values(model).map((read) => subjects.map(read))]);
  const [y, x, ...others] = columns;
  const fit = fitLeastSquares(y, [x, ...others], names);
  if ("code" in fit) return fit;
  if (fit.leverages.some((leverage) => leverage > 1 - 1e-10)) {
    return refuse("too-few", "a coefficient rests on one subject");
  }
  // The slope is a weighted sum of the indices, by what the other predictors leave of the first (Frisch-Waugh).
  const ofOthers = others.length > 0 ? fitLeastSquares(x, others, names.slice(1)) : undefined;
  if (ofOthers && "code" in ofOthers) return ofOthers;
  const meanX = momentsOf(x).mean;
  const rests = ofOthers?.residuals ?? x.map((value) => value - meanX);
  const spread = totalOf(rests, (rest) => rest * rest);
  const slope = totalOf(rests, (rest, at) => rest * y[at]) / spread;
  const weights = new Float64Array(subjects.length);
  const onLeaving = new Float64Array(subjects.length);
  rows.forEach((subject, at) => {
    weights[subject] = rests[at] / spread;
    onLeaving[subject] = (-weights[subject] * fit.residuals[at]) / (1 - fit.leverages[at]);
  });
  const r = slope / Math.hypot(slope, fit.residualSd * Math.sqrt(fit.df / spread));
  return { slope, r, df: fit.df, weights, onLeaving };
}

const jackknifeError = (shifts: Float64Array): number =>
  (momentsOf(Array.from(shifts)).sd * (shifts.length - 1)) / Math.sqrt(shifts.length);

/** Satterthwaite's degrees of freedom for each subject: few when a handful of subjects make most of the error. */
function dfPerSubject(shifts: Float64Array): number {
  const values = Array.from(shifts);
  const { mean } = momentsOf(values);
  const [second, fourth] = [2, 4].map(
    (power) => totalOf(values, (value) => (value - mean) ** power) / values.length,
  );
  return 2 / Math.max(0, fourth / second ** 2 - 1);
}

function indexOf({ vi }: PairRow, index: IndexName): number | undefined {
  if (vi.length === 0) return undefined;
  return index === "viMin" ? vi[0] : vi.reduce((sum, value) => sum + value) / vi.length;
}

/** How the slope moves when each subject of the sample leaves: as a test alone, and as a control too. */
function shiftsOf(
  { subjects, rows }: JackknifeSample,
  index: IndexName,
  model: Model,
): { asTest: Float64Array; asBoth: Float64Array } | Refusal {
  const values = rows.map((row) => indexOf(row, index));
  const fit = fitSlope(subjects, values, model);
  if ("code" in fit) return fit;
  const shifts = fit.onLeaving.slice();
  rows.forEach(({ controls, vi }, test) => {
    const value = values[test];
    if (value === undefined) return;
    if (vi.length === 1) shifts[controls[0]] += fit.onLeaving[test];
    else if (index === "viMin") shifts[controls[0]] += fit.weights[test] * (vi[1] - value);
    else {
      const weight = fit.weights[test] / (vi.length - 1);
      for (let at = 0; at < vi.length; at++) shifts[controls[at]] += weight * (value - vi[at]);
    }
  });
  return { asTest: fit.onLeaving, asBoth: shifts };
}

/**
 * A least-squares slope of an index, with an interval that allows for the subjects being each other's controls.
 * The jackknife leaves each subject out both as a test and as a control, and carries the changed indices of the
 * others into the slope with their weights in the whole fit. A bootstrap would not do: a subject drawn twice
 * is its own perfect control.
 */
export function jackknifeSlope(
  subjects: MeasuredSubject[],
  values: (number | undefined)[],
  { index, model, sample }: { index: IndexName; model: Model; sample: JackknifeSample },
): StatisticalResult<JackknifeDetails> {
  const [first, ...adjustedFor] = Object.keys(model);
  const { n, missing } = readColumns([values, ...Object.values(model).map((read) => subjects.map(read))]);
  const method = "Least squares with a jackknife that recomputes the indices";
  return runTest<JackknifeDetails>(method, { n, missing }, (level) => {
    const fit = fitSlope(subjects, values, model);
    if ("code" in fit) return fit;
    const { slope, r } = fit;
    if (Math.abs(r) > 1 - 1e-12) return refuse("perfect-fit", "the points lie exactly on the line");
    const controlCount = subjects.filter(({ isControl }) => isControl).length;
    const mostDf = Math.min(fit.df, controlCount - 1);
    if (mostDf < 2) return refuse("too-few", "there are too few subjects or controls to leave one out");
    const shifts = shiftsOf(sample, index, model);
    if ("code" in shifts) return shifts;
    const inflation = jackknifeError(shifts.asBoth) / jackknifeError(shifts.asTest);
    const df = Math.min(mostDf, subjects.length * dfPerSubject(shifts.asBoth));
    const standardError = inflation * jackknifeError(fit.onLeaving);
    const reach = tCritical(level, df) * standardError;
    const classicalError = slope === 0 ? standardError : (slope / r) * Math.sqrt((1 - r * r) / fit.df);
    const where =
      sample.subjects.length < subjects.length
        ? `, as measured on a seeded draw of ${sample.subjects.length} subjects`
        : "";
    return {
      estimand: adjustedFor.length > 0 ? `slope on ${first} adjusted for ${adjustedFor.join(", ")}` : "slope",
      estimate: slope,
      interval: [slope - reach, slope + reach],
      statisticName: "t",
      statistic: slope / standardError,
      df,
      p: tTwoSided(slope / standardError, df),
      direction: directionOf(slope),
      effectSize: {
        name: adjustedFor.length > 0 ? "partial r" : "r",
        value: r,
        // Never narrower than Fisher's.
        interval: correlationInterval(r, fit.df + 2, level, Math.max(1, standardError / classicalError) ** 2),
      },
      brokenAssumptions:
        Math.min(n, controlCount) < 30
          ? ["with under 30 subjects or controls the interval may be too narrow"]
          : [],
      notes: [`shared controls multiply the error by ${formatNumber(inflation)}${where}`],
      standardError,
      inflation,
    };
  });
}
