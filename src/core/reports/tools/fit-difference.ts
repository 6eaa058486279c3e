/** The linear against the exponential fit of an index, allowing for shared controls. */
import type { PairRow } from "../../indices/vulnerability/pair-table.js";
import { correlationOf, type DependentCorrelations } from "../../stats/correlation.js";
import { refuse, runTest, type StatisticalResult } from "../../stats/result.js";
import { isPresent, momentsOf, readColumns, type Sample } from "../../stats/samples.js";
import { indexOf, jackknifeTest } from "./leave-out.js";
import type { IndexColumn, JackknifeDetails, JackknifeSizes, Shifts } from "./leave-out.js";

export type FitDifference = JackknifeDetails & DependentCorrelations;

/** Both correlations follow from this many sums. Several sets of them lie in one array, one after another. */
const sumCount = 9;

/** Adds a point to a set of sums, or with a `sign` of −1 takes it out. */
function addPoint(sums: Float64Array, set: number, x: number, y: number, log: number, sign: number): void {
  const at = set * sumCount;
  sums[at] += sign;
  sums[at + 1] += sign * x;
  sums[at + 2] += sign * x * x;
  sums[at + 3] += sign * y;
  sums[at + 4] += sign * y * y;
  sums[at + 5] += sign * x * y;
  sums[at + 6] += sign * log;
  sums[at + 7] += sign * log * log;
  sums[at + 8] += sign * x * log;
}

/** The r of x with the variable whose sum, squares and products with x lie from `from` on. */
function correlationIn(sums: Float64Array, at: number, from: number): number {
  const n = sums[at];
  const x = sums[at + 1];
  const y = sums[from];
  return (n * sums[from + 2] - x * y) / Math.sqrt((n * sums[at + 2] - x * x) * (n * sums[from + 1] - y * y));
}

function differenceOf(sums: Float64Array, set: number): number {
  const at = set * sumCount;
  return correlationIn(sums, at, at + 3) - correlationIn(sums, at, at + 6);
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
  const logs = ys.map(Math.log);
  const total = new Float64Array(sumCount);
  tests.forEach((_, at) => addPoint(total, 0, xs[at] - centre, ys[at], logs[at], 1));
  const estimate = differenceOf(total, 0);
  const without = new Float64Array(values.length * sumCount);
  for (let subject = 0; subject < values.length; subject++) without.set(total, subject * sumCount);
  const shifts = (): Float64Array =>
    new Float64Array(values.length).map((_, subject) => differenceOf(without, subject) - estimate);
  tests.forEach((test, at) => addPoint(without, test, xs[at] - centre, ys[at], logs[at], -1));
  const asTest = shifts();
  if (!comparisons) return { estimate, asTest, asBoth: asTest };
  tests.forEach((test, at) => {
    const { controls, vi } = comparisons.rows[test];
    const isMean = comparisons.index === "vi_mean";
    const [x, y, log] = [xs[at] - centre, ys[at], logs[at]];
    for (let lost = 0; lost < (isMean ? vi.length : 1); lost++) {
      addPoint(without, controls[lost], x, y, log, -1);
      if (vi.length === 1) continue;
      const changed = isMean ? (y * vi.length - vi[lost]) / (vi.length - 1) : vi[1];
      addPoint(without, controls[lost], x, changed, Math.log(changed), 1);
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
      first: correlationOf(xs, ys),
      second: correlationOf(xs, logs),
      between: correlationOf(ys, logs),
    };
  });
}
