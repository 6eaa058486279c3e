// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- for builds that list only entry points
/// <reference path="./jstat.d.ts" />
import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import jStat from "jstat";
import type { Interval } from "./result.js";

// Tails are computed directly. One minus a distribution function is 0 long before 1e-30.

/** P(Z > z). */
export function normalTail(z: number): number {
  return erfc(z / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return jStat.normal.inv(probability, 0, 1);
}

/** The half-width of a two-sided normal interval, in standard errors. */
export function normalCritical(level: number): number {
  return -normalQuantile((1 - level) / 2);
}

/** P(F > f). */
export function fTail(f: number, numeratorDf: number, denominatorDf: number): number {
  return jStat.ibeta(denominatorDf / (denominatorDf + numeratorDf * f), denominatorDf / 2, numeratorDf / 2);
}

/** P(|T| > |t|). */
export function tTwoSided(t: number, df: number): number {
  return fTail(t * t, 1, df);
}

/** P(T > t). */
export function tTail(t: number, df: number): number {
  const half = tTwoSided(t, df) / 2;
  return t > 0 ? half : 1 - half;
}

/** The half-width of a two-sided t interval, in standard errors. */
export function tCritical(level: number, df: number): number {
  return solveFalling((t) => tTwoSided(t, df), 1 - level, 0, 4);
}

/** The upper regularised gamma function for a large shape, as a sum of Poisson terms away from the mode. */
function largeGammaTail(x: number, shape: number): number {
  const isUpper = x > shape;
  let k = isUpper ? shape - 1 : shape;
  let term = Math.exp(k * Math.log(x) - x - jStat.gammaln(k + 1));
  let total = 0;
  while (term > 1e-17 * total) {
    total += term;
    term *= isUpper ? k-- / x : x / ++k;
  }
  return isUpper ? total : 1 - total;
}

/** P(χ² > x). */
export function chiSquareTail(x: number, df: number): number {
  if (x <= 0) return 1;
  // `gammainc` is 1 to 2% off at 1,999 and 5,000 degrees of freedom.
  return df < 200 ? gammainc(x / 2, df / 2, true, true) : largeGammaTail(x / 2, df / 2);
}

const logFactorials: number[] = [];

export function logFactorial(n: number): number {
  if (n < logFactorials.length) return logFactorials[n];
  if (n >= 2 ** 16) return jStat.gammaln(n + 1);
  while (logFactorials.length <= n) logFactorials.push(jStat.gammaln(logFactorials.length + 1));
  return logFactorials[n];
}

/** The factor that makes a standardised mean difference unbiased (Hedges' J). */
export function hedgesCorrection(df: number): number {
  return Math.exp(jStat.gammaln(df / 2) - jStat.gammaln((df - 1) / 2)) / Math.sqrt(df / 2);
}

/** Where a falling function meets `target`, by bisection. The bracket widens until it holds the answer. */
export function solveFalling(
  falling: (x: number) => number,
  target: number,
  low: number,
  high: number,
): number {
  for (let step = 0; step < 200 && falling(low) < target; step++) [low, high] = [3 * low - 2 * high, low];
  for (let step = 0; step < 200 && falling(high) > target; step++) [low, high] = [high, 3 * high - 2 * low];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (falling(middle) > target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The same for a smooth function that is costly, by the secant method. Bisection takes over if that strays. */
function solveSmooth(falling: (x: number) => number, target: number, guess: number, reach: number): number {
  let [last, x] = [guess - 0.01, guess];
  let lastGap = falling(last) - target;
  for (let step = 0; step < 12 && Math.abs(x - guess) < reach; step++) {
    const gap = falling(x) - target;
    const move = (gap * (x - last)) / (lastGap - gap);
    if (Math.abs(move) < 1e-11 && Math.abs(gap) < 1e-9 * Math.min(target, 1 - target)) return x + move;
    [last, lastGap, x] = [x, gap, x + move];
  }
  return solveFalling(falling, target, guess - reach, guess + reach);
}

/** The search for an interval sums the same terms again and again, under other weights. They lie at halves. */
function remembered(term: (j: number) => number): (j: number) => number {
  const known = new Map<number, number>();
  return (j) => {
    let value = known.get(2 * j);
    if (value === undefined) {
      value = term(j);
      if (known.size < 100_000) known.set(2 * j, value);
    }
    return value;
  };
}

const logPoissonDivisor = remembered((j) => jStat.gammaln(j + 1));

/**
 * The sum of `term(j)` with Poisson weights over j = offset, offset + 1, ... Summands vary smoothly on the
 * scale of √mean, so a large mean is summed in strides and costs no more than a small one.
 */
function poissonMixture(mean: number, term: (j: number) => number, offset = 0): number {
  if (mean === 0) return offset === 0 ? term(0) : 0;
  const spread = Math.sqrt(mean);
  const stride = mean > 64 ? Math.floor(spread / 3) : 1;
  const logMean = Math.log(mean);
  let total = 0;
  for (let j = Math.max(0, Math.floor(mean - 7 * spread)) + offset; j < mean + 7 * spread + 12; j += stride) {
    total += stride * Math.exp(j * logMean - mean - logPoissonDivisor(j)) * term(j);
  }
  return total;
}

/** P(T ≤ t) for the non-central t distribution, as a function of the non-centrality. */
function noncentralTAt(t: number, df: number): (shift: number) => number {
  const term = remembered((j) => jStat.ibeta((t * t) / (t * t + df), j + 0.5, df / 2));
  function ofPositive(shift: number): number {
    const mean = (shift * shift) / 2;
    const halves = poissonMixture(mean, term) + Math.sign(shift) * poissonMixture(mean, term, 0.5);
    return normalTail(shift) + halves / 2;
  }
  return t < 0 ? (shift) => 1 - ofPositive(-shift) : ofPositive;
}

export const noncentralTCdf = (t: number, df: number, shift: number): number => noncentralTAt(t, df)(shift);

/** The non-centralities of t that an observed value does not reject. */
export function tShiftInterval(t: number, df: number, level: number): Interval {
  const tail = (1 - level) / 2;
  // So far out the normal part of t is negligible, and the mixture's weights would lose their digits.
  if (Math.abs(t) > 1e4) {
    const scaleAt = (share: number): number =>
      solveFalling((s) => chiSquareTail(s * s * df, df), share, 0, 2);
    const ends = [t * scaleAt(tail), t * scaleAt(1 - tail)];
    return [Math.min(...ends), Math.max(...ends)];
  }
  const cdf = noncentralTAt(t, df);
  const at = (share: number): number =>
    solveSmooth(cdf, share, t - normalQuantile(share) * Math.sqrt(1 + (t * t) / (2 * df)), 3);
  return [at(1 - tail), at(tail)];
}

function mixtureInterval(centralCdf: (j: number) => number, guess: number, level: number): Interval {
  const term = remembered(centralCdf);
  const cdf = (noncentrality: number): number => poissonMixture(noncentrality / 2, term);
  const at = (share: number): number => (cdf(0) <= share ? 0 : solveFalling(cdf, share, 0, guess + 10));
  return [at((1 + level) / 2), at((1 - level) / 2)];
}

/** The non-centralities of χ² that an observed value does not reject. */
export function chiSquareShiftInterval(x: number, df: number, level: number): Interval {
  return mixtureInterval((j) => 1 - chiSquareTail(x, df + 2 * j), x, level);
}

/** The non-centralities of F that an observed value does not reject. */
export function fShiftInterval(f: number, [first, second]: [number, number], level: number): Interval {
  const share = (first * f) / (first * f + second);
  return mixtureInterval((j) => jStat.ibeta(share, first / 2 + j, second / 2), first * f, level);
}

/** The value that F exceeds with the given chance. */
export function fCritical(chance: number, numeratorDf: number, denominatorDf: number): number {
  return Math.exp(solveFalling((log) => fTail(Math.exp(log), numeratorDf, denominatorDf), chance, -2, 2));
}

/** The interval of a standard deviation of normal values. */
export function sdInterval(sd: number, df: number, level: number): Interval {
  const at = (chance: number): number =>
    sd / solveFalling((ratio) => chiSquareTail(ratio * ratio * df, df), chance, 0, 2);
  return [at((1 - level) / 2), at((1 + level) / 2)];
}

/** The exact interval of μ + zσ from n normal values, in SDs from their mean. */
export function normalLimitInterval(z: number, n: number, level: number): Interval {
  const root = Math.sqrt(n);
  const at = (share: number): number =>
    solveFalling((k) => -noncentralTCdf(k * root, n - 1, z * root), -share, z - 1, z + 1);
  return [at((1 - level) / 2), at((1 + level) / 2)];
}

/** P(X ≤ k) for the binomial distribution. */
export function binomialCdf(k: number, n: number, chance: number): number {
  return k < 0 ? 0 : k >= n ? 1 : jStat.ibeta(1 - chance, n - k, k + 1);
}
