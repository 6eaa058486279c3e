import { createRandom } from "../random.js";
import { normalQuantile, normalTail } from "./distributions.js";
import { formatP } from "./format.js";
import { withOptions } from "./options.js";
import { refuse, runTest, type StatisticalResult } from "./result.js";
import { ascending, momentsOf, readGroups, totalOf, type Sample } from "./samples.js";

/** The largest sample for which Royston's approximation holds. */
const largestSample = 5000;

function polynomial(coefficients: number[], x: number): number {
  return coefficients.reduceRight((total, coefficient) => total * x + coefficient, 0);
}

/** The weights of the upper half of the ordered sample, from the largest value inward. */
function weightsFor(n: number): number[] {
  if (n === 3) return [Math.SQRT1_2];
  const scores = Array.from({ length: n >> 1 }, (_, index) => -normalQuantile((index + 0.625) / (n + 0.25)));
  const squares = 2 * totalOf(scores, (score) => score ** 2);
  const corrections = [
    [0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
    [0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
  ].slice(0, n > 5 ? 2 : 1);
  const outer = corrections.map(
    (terms, index) => scores[index] / Math.sqrt(squares) + polynomial(terms, n ** -0.5),
  );
  const innerSquares = squares - 2 * totalOf(outer, (_, index) => scores[index] ** 2);
  const scale = Math.sqrt(innerSquares / (1 - 2 * totalOf(outer, (weight) => weight ** 2)));
  return scores.map((score, index) => outer[index] ?? score / scale);
}

/** A study tests many columns of the same few lengths, so what depends on the length alone is kept. */
const known = new Map<string, Float64Array>();

function kept(key: string, make: () => number[]): Float64Array {
  if (known.size > 64) known.clear();
  const values = known.get(key) ?? new Float64Array(make());
  known.set(key, values);
  return values;
}

function weightedRange(sorted: Float64Array): number {
  const n = sorted.length;
  const weights = kept(`weights ${n}`, () => weightsFor(n));
  let total = 0;
  for (let at = 0; at < weights.length; at++) total += weights[at] * (sorted[n - 1 - at] - sorted[at]);
  return total;
}

function drawFrom(sorted: Float64Array, seed: number): Float64Array {
  const draw = (): number[] =>
    createRandom(seed)
      .shuffled([...sorted.keys()])
      .slice(0, largestSample);
  return kept(`ranks ${sorted.length} ${seed}`, draw).map((rank) => sorted[rank]);
}

function tailOf(w: number, n: number): number {
  if (n === 3) return (6 / Math.PI) * (Math.asin(Math.sqrt(w)) - Math.PI / 3);
  const logGap = Math.log(1 - w);
  if (n <= 11) {
    const transformed = -Math.log(polynomial([-2.273, 0.459], n) - logGap);
    const mean = polynomial([0.544, -0.39978, 0.025054, -0.0006714], n);
    return normalTail(
      (transformed - mean) / Math.exp(polynomial([1.3822, -0.77857, 0.062767, -0.0020322], n)),
    );
  }
  const mean = polynomial([-1.5861, -0.31082, -0.083751, 0.0038915], Math.log(n));
  return normalTail((logGap - mean) / Math.exp(polynomial([-0.4803, -0.082676, 0.0030302], Math.log(n))));
}

/**
 * The Shapiro–Wilk test of normality, with Royston's approximation as in R. Beyond 5,000 values it tests a
 * seeded draw of 5,000, which does not depend on their order.
 */
export function shapiroWilk(sample: Sample, options?: { seed?: number }): StatisticalResult {
  return withOptions(options, ["seed"], ({ seed = 1 }) => testNormality(sample, seed));
}

function testNormality(sample: Sample, seed: number): StatisticalResult {
  const data = readGroups([sample]);
  return runTest("Shapiro–Wilk test", data, () => {
    if (data.n < 3) return refuse("too-few", "it needs at least 3 values");
    const isDrawn = data.n > largestSample;
    const values = isDrawn ? drawFrom(ascending(data.groups[0]), seed) : data.groups[0];
    const { n, sd } = momentsOf(values);
    if (sd === 0) return refuse("constant", `all values${isDrawn ? " drawn" : ""} are equal`);
    const slope = weightedRange(ascending(values));
    const w = Math.min(1, (slope / sd) ** 2 / (n - 1));
    const notes = isDrawn ? [`tested on a random sample of ${n} of the ${data.n} values`] : [];
    return { estimand: "W", estimate: w, p: tailOf(w, n), n, notes };
  });
}

/** A clause for `brokenAssumptions` if the values, named by a plural noun, fail Shapiro–Wilk at 0.05. */
export function checkNormality(values: Sample, name: string): string[] {
  const test = shapiroWilk(values);
  return test.ok && test.p < 0.05
    ? [`${name} are not normally distributed (Shapiro–Wilk ${formatP(test.p)})`]
    : [];
}
