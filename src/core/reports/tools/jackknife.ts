import type { AnalysisSettings } from "../../settings.js";
import type { MeasuredSubject } from "../../cohort/subject.js";
import { dot } from "../../dot.js";
import { pairTable, type PairRow } from "../../indices/vulnerability/pair-table.js";
import { createRandom } from "../../random.js";
import { correlationInterval } from "../../stats/correlation.js";
import { standardised } from "../../stats/design.js";
import { formatNumber, type StatisticalResult } from "../../stats/index.js";
import { fitLeastSquares } from "../../stats/least-squares.js";
import { refuse, runTest, type Refusal } from "../../stats/result.js";
import { asDoubles, momentsOf, readColumns, type Sample } from "../../stats/samples.js";
import { jackknifeFitDifference, type FitDifference } from "./fit-difference.js";
import { indexOf, jackknifeTest } from "./leave-out.js";
import type { IndexColumn, JackknifeDetails, JackknifeSizes, Shifts } from "./leave-out.js";

/** Named columns, parallel to the subjects. The slope is that of the first, and a subject who lacks any is left out. */
type Predictors = Record<string, Sample>;

/** The subjects on whom the dependence is measured, with all their comparisons. */
interface JackknifeSample {
  /** Their places in the cohort, the controls first. */
  places: number[];
  rows: PairRow[];
}

export interface Jackknife {
  /** How many subjects the dependence is measured on. */
  sampleSize: number;
  /** `values` are an index of each subject, or that index times the subject's entry in `scale`. */
  slope(
    index: IndexColumn,
    values: Sample,
    predictors: Predictors,
    options?: { controlsOnly?: boolean; scale?: Sample },
  ): StatisticalResult<JackknifeDetails>;
  /** The r of the linear fit on `x` minus that of the exponential fit. */
  fitDifference(index: IndexColumn, values: Sample, x: Sample): StatisticalResult<FitDifference>;
}

const pick = (values: Sample, places: number[]): Sample => places.map((place) => values[place]);

const pickAll = (predictors: Predictors, places: number[]): Predictors =>
  Object.fromEntries(Object.entries(predictors).map(([name, values]) => [name, pick(values, places)]));

interface SlopeFit {
  slope: number;
  /** Pearson's r, or the partial r. */
  r: number;
  df: number;
  /** For each subject, how the slope moves with its index, and how it moves when it leaves the fit. */
  weights: Float64Array;
  onLeaving: Float64Array;
}

function fitSlope(values: Sample, predictors: Predictors): SlopeFit | Refusal {
  const names = Object.keys(predictors);
  const { columns, rows } = readColumns([values, ...Object.values(predictors)]);
  const [y, x, ...others] = columns;
  const fit = fitLeastSquares(y, [x, ...others], names);
  if ("code" in fit) return fit;
  if (fit.largestLeverage > 1 - 1e-10) {
    return refuse("too-few", "a coefficient depends on a single subject");
  }
  // The slope is a weighted sum of the indices, by what the other predictors leave of the first (Frisch-Waugh).
  const ofOthers = others.length > 0 ? fitLeastSquares(x, others, names.slice(1)) : undefined;
  if (ofOthers && "code" in ofOthers) return ofOthers;
  const rests = ofOthers?.residuals ?? standardised(asDoubles(x), momentsOf(x).mean);
  const spread = dot(rests, rests);
  const slope = dot(rests, asDoubles(y)) / spread;
  const weights = new Float64Array(values.length);
  const onLeaving = new Float64Array(values.length);
  rows.forEach((subject, at) => {
    weights[subject] = rests[at] / spread;
    onLeaving[subject] = (-weights[subject] * fit.residuals[at]) / (1 - fit.leverages[at]);
  });
  const r = slope / Math.hypot(slope, fit.residualSd * Math.sqrt(fit.df / spread));
  return { slope, r, df: fit.df, weights, onLeaving };
}

function shiftsOf(
  rows: PairRow[],
  index: IndexColumn,
  predictors: Predictors,
  scale?: Sample,
): Shifts | Refusal {
  const values = rows.map((row) => indexOf(row, index));
  const factorOf = (test: number): number => (scale ? (scale[test] ?? NaN) : 1);
  const scaled = values.map((value, test) => (value === undefined ? value : value * factorOf(test)));
  const fit = fitSlope(scaled, predictors);
  if ("code" in fit) return fit;
  const shifts = fit.onLeaving.slice();
  rows.forEach(({ controls, vi }, test) => {
    const value = values[test];
    if (value === undefined || Number.isNaN(scaled[test])) return;
    const weight = fit.weights[test] * factorOf(test);
    if (vi.length === 1) shifts[controls[0]] += fit.onLeaving[test];
    else if (index === "vi_min") shifts[controls[0]] += weight * (vi[1] - value);
    else {
      const share = weight / (vi.length - 1);
      for (let at = 0; at < vi.length; at++) shifts[controls[at]] += share * (value - vi[at]);
    }
  });
  return { asTest: fit.onLeaving, asBoth: shifts };
}

function jackknifeSlope(
  values: Sample,
  predictors: Predictors,
  sizes: JackknifeSizes,
  measureShifts: () => ReturnType<typeof shiftsOf>,
): StatisticalResult<JackknifeDetails> {
  const [first, ...adjustedFor] = Object.keys(predictors);
  const { n, missing, fault } = readColumns([values, ...Object.values(predictors)]);
  const method = "Least squares with a jackknife that recomputes the indices";
  return runTest<JackknifeDetails>(method, { n, missing, fault }, (level) => {
    const fit = fitSlope(values, predictors);
    if ("code" in fit) return fit;
    const { slope, r } = fit;
    if (Math.abs(r) > 1 - 1e-12) return refuse("perfect-fit", "the points lie exactly on the line");
    const test = jackknifeTest({ ...fit, estimate: slope, n }, sizes, measureShifts, level);
    if ("code" in test) return test;
    const { standardError } = test;
    const classicalError = slope === 0 ? standardError : (slope / r) * Math.sqrt((1 - r * r) / fit.df);
    const sway = fit.onLeaving.reduce((most, shift) => (Math.abs(shift) > Math.abs(most) ? shift : most));
    const swayed = `one subject strongly influences the slope, which is ${formatNumber(slope)} with it and ${formatNumber(slope + sway)} without`;
    return {
      estimand: adjustedFor.length > 0 ? `slope on ${first} adjusted for ${adjustedFor.join(", ")}` : "slope",
      ...test,
      effectSize: {
        name: adjustedFor.length > 0 ? "partial r" : "r",
        value: r,
        // Never narrower than Fisher's.
        interval: correlationInterval(r, fit.df + 2, level, Math.max(1, standardError / classicalError) ** 2),
      },
      // The jackknife's own error grows with such a subject, so the least-squares error is the yardstick.
      brokenAssumptions: [...(Math.abs(sway) > classicalError ? [swayed] : []), ...test.brokenAssumptions],
    };
  });
}

/**
 * Gives least-squares slopes of an index, with intervals that allow for the subjects being each other's controls.
 * The jackknife leaves each subject out both as a test and as a control, and carries the changed indices of the
 * others into the slope with their weights in the whole fit. A bootstrap would not do: a subject drawn twice
 * is its own perfect control. Above `mostPairs` comparisons, the dependence is measured on the same share of the
 * controls and of the patients.
 */
export function sharedControlsJackknife(
  subjects: readonly MeasuredSubject[],
  { alpha, seed, mostPairs = 250_000 }: Pick<AnalysisSettings, "alpha" | "seed"> & { mostPairs?: number },
): Jackknife {
  const everyone = [...subjects.keys()];
  const roles = [true, false].map((role) => everyone.filter((place) => subjects[place].isControl === role));
  const share = Math.sqrt(mostPairs / (subjects.length * roles[0].length));
  const random = createRandom(seed);
  const [controls, patients] = roles.map((members) =>
    share >= 1 ? members : random.shuffled(members).slice(0, Math.round(share * members.length)),
  );
  const at = (places: number[]): MeasuredSubject[] => places.map((place) => subjects[place]);
  const places = [...controls, ...patients];
  const whole: JackknifeSample = { places, rows: pairTable(at(places), at(controls), alpha) };
  return {
    sampleSize: places.length,
    slope(index, values, predictors, { controlsOnly = false, scale } = {}) {
      const fitted = controlsOnly ? roles[0] : everyone;
      const sample = controlsOnly ? { places: controls, rows: whole.rows.slice(0, controls.length) } : whole;
      const sizes = { controlCount: roles[0].length, sampleSize: sample.places.length };
      return jackknifeSlope(pick(values, fitted), pickAll(predictors, fitted), sizes, () =>
        shiftsOf(sample.rows, index, pickAll(predictors, sample.places), scale && pick(scale, sample.places)),
      );
    },
    fitDifference(index, values, x) {
      const sizes = { controlCount: roles[0].length, sampleSize: places.length };
      return jackknifeFitDifference(index, values, x, { rows: whole.rows, x: pick(x, places) }, sizes);
    },
  };
}
