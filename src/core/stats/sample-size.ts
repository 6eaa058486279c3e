import { unavailable, type Result } from "../result.js";
import { noncentralTCdf, normalCritical, normalTail, tCritical } from "./distributions.js";
import { sideOf, type AlternativeOption } from "./hypothesis.js";
import { badOption, isRecord, withOptions } from "./options.js";
import { isPresent } from "./samples.js";

export interface PowerOptions extends AlternativeOption {
  /** The chance of finding the effect. Default 0.8. */
  power?: number;
  /** The size of the test. Default 0.05. */
  alpha?: number;
}

export interface SampleSize {
  method: string;
  n: number;
  /** What `n` counts. */
  counted: "in each group" | "pairs";
  /** The power at `n`, which is at least the one asked for. */
  power: number;
  /** Names the options that were ignored, if any. */
  notes?: string[];
}

const largestSize = 1e7;

function leastSize(
  design: Pick<SampleSize, "method" | "counted">,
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
  return { ok: true, ...design, n: enough, power: Math.min(1, powerAt(enough)) };
}

const powerOptions = ["power", "alpha", "alternative"] as const;

const wrongSide = unavailable("the effect is in the opposite direction to the alternative");

/** The size that a t-test needs, as R's `power.t.test(strict = TRUE)`. For pairs, `sd` is that of the differences. */
export function sampleSizeForMeans(
  design: { difference: number; sd: number; paired?: boolean } & PowerOptions,
  options?: PowerOptions & { paired?: boolean },
): Result<SampleSize> {
  const { difference, sd, ...inDesign } = design ?? {};
  const known = [...powerOptions, "paired"] as const;
  // As in R, everything may stand in one list.
  return withOptions(isRecord(design) ? inDesign : {}, known, (first) =>
    withOptions(options, known, (second): Result<SampleSize> => {
      const twice = known.find((name) => name in first && name in second && first[name] !== second[name]);
      if (twice) throw badOption(twice, second[twice], `it once: the first argument says ${first[twice]}`);
      const { power = 0.8, alpha = 0.05, paired, alternative } = { ...first, ...second };
      if (!(isPresent(difference) && isPresent(sd) && sd > 0 && Number.isFinite(difference / sd)))
        return unavailable("it needs a difference and a positive sd");
      const [side, groups] = [sideOf({ alternative }), paired ? 1 : 2];
      if (side * difference < 0) return wrongSide;
      const method = `${paired ? "Paired t-test" : "Student's t-test"}${side ? " (one-sided)" : ""}`;
      return leastSize({ method, counted: paired ? "pairs" : "in each group" }, 2, power, (n) => {
        const [df, shift] = [
          groups * (n - 1),
          Math.min(1e3, Math.abs(difference / sd) * Math.sqrt(n / groups)),
        ];
        const critical = tCritical(twoSidedLevel(alpha, side), df);
        return 1 - noncentralTCdf(critical, df, shift) + (side ? 0 : noncentralTCdf(-critical, df, shift));
      });
    }),
  );
}

function twoSidedLevel(alpha: number, side: number): number {
  if (side && alpha >= 0.5) throw badOption("alpha", alpha, "a share under 0.5, such as 0.05");
  return 1 - (side ? 2 * alpha : alpha);
}

/** The number of pairs needed to tell a correlation from zero, by Fisher's z. */
export function sampleSizeForCorrelation(r: number, options?: PowerOptions): Result<SampleSize> {
  return withOptions(
    options,
    powerOptions,
    ({ power = 0.8, alpha = 0.05, alternative }): Result<SampleSize> => {
      if (!(isPresent(r) && Math.abs(r) < 1)) return unavailable("r must be a number between −1 and 1");
      const side = sideOf({ alternative });
      if (side * r < 0) return wrongSide;
      const critical = normalCritical(twoSidedLevel(alpha, side));
      const method = `Pearson's correlation${side ? " (one-sided)" : ""}`;
      return leastSize({ method, counted: "pairs" }, 4, power, (n) => {
        const shift = Math.atanh(Math.abs(r)) * Math.sqrt(n - 3);
        return normalTail(critical - shift) + (side ? 0 : normalTail(critical + shift));
      });
    },
  );
}
