import { unavailable, type Result } from "../result.js";
import { noncentralTCdf, normalCritical, normalTail, tCritical } from "./distributions.js";
import { checkProbability } from "./result.js";

export interface PowerOptions {
  /** The chance of finding the effect. Default 0.8. */
  power?: number;
  /** Two-sided. Default 0.05. */
  alpha?: number;
}

export interface SampleSize {
  method: string;
  /** Subjects in each group, or pairs. */
  n: number;
  /** The power at `n`, which is at least the one asked for. */
  power: number;
}

const largestSize = 1e7;

function leastSize(
  method: string,
  least: number,
  target: number,
  powerAt: (n: number) => number,
): Result<SampleSize> {
  let [tooFew, enough] = [least - 1, least];
  while (!(powerAt(enough) >= target)) {
    if (enough > largestSize) return unavailable("the effect is too small to find with ten million subjects");
    [tooFew, enough] = [enough, 2 * enough];
  }
  while (enough - tooFew > 1) {
    const middle = Math.floor((tooFew + enough) / 2);
    if (powerAt(middle) >= target) enough = middle;
    else tooFew = middle;
  }
  return { ok: true, method, n: enough, power: Math.min(1, powerAt(enough)) };
}

/** The size that a t-test needs, as R's `power.t.test(strict = TRUE)`. For pairs, `sd` is that of the differences. */
export function sampleSizeForMeans(
  { difference, sd, paired = false }: { difference: number; sd: number; paired?: boolean },
  { power = 0.8, alpha = 0.05 }: PowerOptions = {},
): Result<SampleSize> {
  checkProbability("power", power);
  checkProbability("alpha", alpha);
  if (!(sd > 0 && Number.isFinite(difference / sd)))
    return unavailable("it needs a difference and a positive sd");
  const groups = paired ? 1 : 2;
  return leastSize(paired ? "Paired t-test" : "Student's t-test", 2, power, (n) => {
    const [df, shift] = [groups * (n - 1), Math.min(1e3, Math.abs(difference / sd) * Math.sqrt(n / groups))];
    const critical = tCritical(1 - alpha, df);
    return 1 - noncentralTCdf(critical, df, shift) + noncentralTCdf(-critical, df, shift);
  });
}

/** The number of pairs needed to tell a correlation from zero, by Fisher's z. */
export function sampleSizeForCorrelation(
  r: number,
  { power = 0.8, alpha = 0.05 }: PowerOptions = {},
): Result<SampleSize> {
  checkProbability("power", power);
  checkProbability("alpha", alpha);
  if (!(Math.abs(r) < 1)) return unavailable("r must lie between −1 and 1");
  const critical = normalCritical(1 - alpha);
  return leastSize("Pearson's correlation", 4, power, (n) => {
    const shift = Math.atanh(r) * Math.sqrt(n - 3);
    return normalTail(critical - shift) + normalTail(critical + shift);
  });
}
