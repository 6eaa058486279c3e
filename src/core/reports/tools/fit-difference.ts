/** The linear against the exponential fit of an index, allowing for shared controls. */
import { sampleCorrelation } from "simple-statistics";
import type { PairRow } from "../../indices/vulnerability/pair-table.js";
import type { DependentCorrelations } from "../../stats/correlation.js";
import { refuse, runTest, type StatisticalResult } from "../../stats/result.js";
import { isPresent, momentsOf, readColumns, type Sample } from "../../stats/samples.js";
import { indexOf, jackknifeTest } from "./leave-out.js";
import type { IndexColumn, JackknifeDetails, JackknifeSizes, Shifts } from "./leave-out.js";

export type FitDifference = JackknifeDetails & DependentCorrelations;

/** Adds a point to the sums from which both correlations follow, or with a `sign` of −1 takes it out. */
function addPoint(sums: Float64Array, x: number, y: number, sign: number): void {
  const log = Math.log(y);
  const terms = [1, x, x * x, y, y * y, x * y, log, log * log, x * log];
  for (let at = 0; at < terms.length; at++) sums[at] += sign * terms[at];
}

function differenceOf([n, x, xx, y, yy, xy, log, logSquares, xLog]: Float64Array): number {
  const r = (sum: number, squares: number, products: number): number =>
    (n * products - x * sum) / Math.sqrt((n * xx - x * x) * (n * squares - sum * sum));
  return r(y, yy, xy) - r(log, logSquares, xLog);
}

/** Without `comparisons`, the indices are held fixed. */
function shiftsOf(
  values: Sample,
  x: Sample,
  comparisons?: { rows: PairRow[]; index: IndexColumn },
): Shifts & { estimate: number } {
  const {
    columns: [ys, xs],
    rows: tests,
  } = readColumns([values, x]);
  const centre = momentsOf(xs).mean;
  const total = new Float64Array(9);
  tests.forEach((_, at) => addPoint(total, xs[at] - centre, ys[at], 1));
  const estimate = differenceOf(total);
  const without = Array.from(values, () => total.slice());
  const shifts = (): Float64Array => Float64Array.from(without, (sums) => differenceOf(sums) - estimate);
  tests.forEach((test, at) => addPoint(without[test], xs[at] - centre, ys[at], -1));
  const asTest = shifts();
  if (!comparisons) return { estimate, asTest, asBoth: asTest };
  tests.forEach((test, at) => {
    const { controls, vi } = comparisons.rows[test];
    const isMean = comparisons.index === "vi_mean";
    for (let lost = 0; lost < (isMean ? vi.length : 1); lost++) {
      const changed = isMean ? (ys[at] * vi.length - vi[lost]) / (vi.length - 1) : vi[1];
      addPoint(without[controls[lost]], xs[at] - centre, ys[at], -1);
      if (vi.length > 1) addPoint(without[controls[lost]], xs[at] - centre, changed, 1);
    }
  });
  return { estimate, asTest, asBoth: shifts() };
}

/** r(x, index) − r(x, ln index). `sample` holds the comparisons and the x of those on whom dependence is measured. */
export function jackknifeFitDifference(
  index: IndexColumn,
  values: Sample,
  x: Sample,
  sample: { rows: PairRow[]; x: Sample },
  sizes: JackknifeSizes,
): StatisticalResult<FitDifference> {
  const { n, missing, fault, columns } = readColumns([values, x]);
  const method = "Difference of correlations with a jackknife that recomputes the indices";
  return runTest<FitDifference>(method, { n, missing, fault }, (level) => {
    if (columns[0].some((value) => value <= 0)) return refuse("invalid", "an index of zero has no logarithm");
    const { estimate, asTest: onLeaving } = shiftsOf(values, x);
    if (!onLeaving.every(isPresent)) return refuse("too-few", "a correlation depends on a single subject");
    const { rows } = sample;
    const own = rows.map((row) => indexOf(row, index));
    const measure = (): Shifts => shiftsOf(own, sample.x, { rows, index });
    const test = jackknifeTest({ estimate, n, df: n - 3, onLeaving }, sizes, measure, level);
    if ("code" in test) return test;
    const estimand = "difference in r";
    const [ys, xs, logs] = [columns[0], columns[1], columns[0].map(Math.log)];
    return {
      estimand,
      ...test,
      effectSize: { name: estimand, value: estimate, interval: test.interval },
      first: sampleCorrelation(xs, ys),
      second: sampleCorrelation(xs, logs),
      between: sampleCorrelation(ys, logs),
    };
  });
}
