import { normalCritical, tCritical } from "../../stats/distributions.js";
import { formatNumber } from "../../stats/index.js";
import type { Result } from "../../result.js";
import type { EffectSize, Interval, StatisticalResult, Summary, TestResult } from "../../stats/index.js";
import { cautionNote } from "../caution.js";
import { showMean, type PrintedMean } from "./printed.js";
import type { Recomputed } from "./recompute.js";

export type Verdict = "agrees" | "disagrees" | "inconclusive" | "not comparable" | "not tested";

export interface Judgement {
  verdict: Verdict;
  /** The part of the rule that decided, as a clause. */
  because: string;
}

/** A paper's finding of an effect or of none, with this study's test of it. */
export interface Claim {
  key: string;
  label: string;
  /** The paper's figures, in words. */
  printed: string;
  /** The direction that the paper reports, or "none" for no significant effect. */
  reported: TestResult["direction"];
  /** Absent where the printed figures allow no test. */
  recomputed?: Recomputed;
  /** This study's test as its own page shows it, or why there is none. */
  result: StatisticalResult | { ok: false; reason: string };
  /** This study's figures in the form of `printed`. */
  found?: string;
  /** This study's effect and the paper's, where they are not those of `result` and `recomputed`. */
  effect?: EffectSize;
  printedEffect?: EffectSize;
  /** Whether the effect was shown to lie within the margin, or beyond it. */
  equivalent?: boolean;
  beyondMargin?: boolean;
  /** What qualifies the verdict, a sentence each. */
  notes: string[];
}

export interface JudgedClaim extends Claim, Judgement {
  /** Of this study's effect. */
  direction?: TestResult["direction"];
  /** The verdict in the good, unflagged recordings alone, if the study has others too. */
  sound?: Judgement & { p?: number };
}

type Size = "smaller" | "alike" | "larger";

/** Whether the 95% interval of the difference of two independent effects leaves out zero (Zou's method). */
function compareSizes(found: EffectSize | undefined, printed: EffectSize | undefined): Size | undefined {
  if (!found?.interval || !printed?.interval) return undefined;
  const difference = found.value - printed.value;
  const [foundEnd, printedEnd] = difference > 0 ? [0, 1] : [1, 0];
  const reach = Math.hypot(
    found.value - found.interval[foundEnd],
    printed.value - printed.interval[printedEnd],
  );
  if (Math.abs(difference) <= reach) return "alike";
  return difference * printed.value > 0 ? "larger" : "smaller";
}

/** A significant effect where the paper found none. The paper may only have had fewer subjects, so the effects decide. */
function judgeNewEffect({ effect, printedEffect, beyondMargin }: Claim, size: Size | undefined): Judgement {
  if (size === undefined) {
    return beyondMargin
      ? { verdict: "disagrees", because: "the effect is significant here, and beyond the margin" }
      : {
          verdict: "inconclusive",
          because: "the effect is significant here, but not shown to be beyond the margin",
        };
  }
  const effects = `${effect?.name}: ${formatNumber(effect?.value, 2)} against ${formatNumber(printedEffect?.value, 2)}`;
  return size === "alike"
    ? {
        verdict: "inconclusive",
        because: `the effect is significant here, but compatible with the printed one (${effects})`,
      }
    : {
        verdict: "disagrees",
        because: `the effect is significant here, and differs from the printed one (${effects})`,
      };
}

function applyRule(claim: Claim, size: Size | undefined): Judgement {
  const { result, reported, equivalent } = claim;
  if (!result.ok) return { verdict: "not tested", because: result.reason };
  const isFound = result.p < 0.05;
  if (reported === "none") {
    if (isFound && equivalent)
      return { verdict: "inconclusive", because: "the effect is significant here, but within the margin" };
    if (equivalent)
      return { verdict: "agrees", because: "the effect is not significant, and is within the margin" };
    if (isFound) return judgeNewEffect(claim, size);
    return {
      verdict: "inconclusive",
      because: "the effect is not significant here either, but is not shown to be within the margin",
    };
  }
  if (isFound) {
    if (result.direction !== reported)
      return { verdict: "disagrees", because: "the effect is significant in the opposite direction" };
    return {
      verdict: "agrees",
      because: `the effect is significant in the same direction${size && size !== "alike" ? `, but ${size} than printed` : ""}`,
    };
  }
  if (size === "smaller")
    return { verdict: "disagrees", because: "the effect is not significant, and is smaller than printed" };
  return {
    verdict: "inconclusive",
    because: "the effect is not significant, but the printed one is not ruled out",
  };
}

export function judgeClaim(claim: Claim): JudgedClaim {
  const effect = claim.effect ?? (claim.result.ok ? claim.result.effectSize : undefined);
  const printed = claim.recomputed?.result;
  const printedEffect = claim.printedEffect ?? (printed?.ok ? printed.effectSize : undefined);
  const full = { ...claim, effect, printedEffect };
  const notes = [claim.result.ok ? cautionNote(claim.result) : "", ...claim.notes].filter(Boolean);
  const direction = claim.result.ok ? claim.result.direction : undefined;
  return { ...full, direction, notes, ...applyRule(full, compareSizes(effect, printedEffect)) };
}

/** Whether a whole interval lies further from zero than a margin. */
export const isBeyond = (interval: Interval | undefined, margin: number): boolean =>
  interval !== undefined && (interval[0] > margin || interval[1] < -margin);

/** A printed mean or share beside this study's. */
export interface Level extends Judgement {
  label: string;
  printed: string;
  found?: string;
  /** Of this study's mean or share, at 95%. */
  interval?: Interval;
}

export interface LevelRule {
  marginSd: number;
  /** Why the two studies' values do not measure the same thing, if they do not. */
  incomparable?: string;
}

function judgeLevel(
  [low, high]: Interval,
  mean: number,
  sd: number,
  { marginSd, incomparable }: LevelRule,
): Judgement {
  if (incomparable) return { verdict: "not comparable", because: incomparable };
  const [least, most] = [mean - marginSd * sd, mean + marginSd * sd];
  if (low >= least && high <= most)
    return { verdict: "agrees", because: "the interval is within the margin" };
  if (high < least || low > most)
    return {
      verdict: "disagrees",
      because: `the interval is ${high < least ? "below" : "above"} the margin`,
    };
  return { verdict: "inconclusive", because: "the interval crosses the margin" };
}

const noValues: Judgement = { verdict: "not tested", because: "too few subjects have a value" };

export function compareMean(
  label: string,
  printed: PrintedMean,
  summary: Result<Summary> | undefined,
  rule: LevelRule,
): Level {
  const shared = { label, printed: showMean(printed) };
  if (!summary?.ok || summary.sd === undefined) return { ...shared, ...noValues };
  const { n, mean, sd } = summary;
  const reach = (tCritical(0.95, n - 1) * sd) / Math.sqrt(n);
  const interval: Interval = [mean - reach, mean + reach];
  const found = `${formatNumber(mean)} ± ${formatNumber(sd)} (n = ${n})`;
  return {
    ...shared,
    found,
    interval,
    ...judgeLevel(interval, Number(printed.mean), Number(printed.sd), rule),
  };
}

/** Shares are in per cent, with Wilson's interval. The printed SD is that of a variable of zeros and ones. */
export function compareShare(
  label: string,
  printed: [number, number],
  [count, n]: [number, number],
  rule: LevelRule,
): Level {
  const show = (part: number, whole: number): string =>
    `${Math.round((100 * part) / whole)} (${part} of ${whole})`;
  const shared = { label, printed: show(...printed) };
  if (n === 0) return { ...shared, ...noValues };
  const z = normalCritical(0.95);
  const reach = z * Math.sqrt((count * (n - count)) / n + (z * z) / 4);
  const [low, high] = [-reach, reach].map((step) => (100 * (count + (z * z) / 2 + step)) / (n + z * z));
  const interval: Interval = [count === 0 ? 0 : low, count === n ? 100 : high];
  const share = (100 * printed[0]) / printed[1];
  return {
    ...shared,
    found: show(count, n),
    interval,
    ...judgeLevel(interval, share, Math.sqrt(share * (100 - share)), rule),
  };
}
