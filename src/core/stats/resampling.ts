import { quantileSorted } from "simple-statistics";
import { RepolarError } from "../errors.js";
import { createRandom } from "../random.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { LevelOption, StatisticalResult } from "./result.js";
import { ascending, isPresent, largestMagnitude, momentsOf, type Sample } from "./samples.js";

export interface ResamplingOptions extends LevelOption {
  /** Default 1. */
  seed?: number;
  /** Default 1999. */
  resamples?: number;
  /** What the statistic is, such as "difference in medians". */
  estimand?: string;
}

/** Describes replicates that were drawn elsewhere. */
export interface ReplicateOptions extends LevelOption {
  n: number;
  missing?: number;
  estimand?: string;
  method?: string;
}

export interface ResamplingDetails {
  /** The resamples in which the statistic could be computed. */
  resamples: number;
}

export function checkResamples(resamples: number): void {
  if (Number.isInteger(resamples) && resamples > 0) return;
  throw new RepolarError({ cause: `resamples is ${resamples}`, mend: "Give a whole number, such as 1999." });
}

const noStatistic = refuse("invalid", "the statistic cannot be computed for these data");

function presentItems<T>(items: ArrayLike<T | null | undefined>): T[] {
  return Array.from(items).filter(
    (item): item is T => item !== null && item !== undefined && !Number.isNaN(item),
  );
}

/** Twice the smaller tail, which needs no symmetry. `own` is 1 where the observed data count as one more draw. */
function doubledTail(values: number[], point: number, own: number): number {
  // Sums taken in another order differ in their last digits, and must still tie.
  const slack = 1e-12 * largestMagnitude(values);
  const atMost = values.filter((value) => value <= point + slack).length;
  const atLeast = values.filter((value) => value >= point - slack).length;
  return (2 * (Math.min(atMost, atLeast) + own)) / (values.length + own);
}

function resampleNotes(used: number, drawn: number, noun: string, p: number): string[] {
  return [
    used < drawn ? `${used} of ${drawn} ${noun} gave a value` : `${used} ${noun}`,
    ...(p <= 2 / (used + 1) ? [`p is the least that so many ${noun} can give`] : []),
  ];
}

/** The result of a permutation test from the statistic under each relabelling. */
export function permutationResult(
  observed: number | undefined,
  replicates: Sample,
  options: ReplicateOptions & { exhaustive?: boolean },
): StatisticalResult<ResamplingDetails> {
  const { n, missing = 0, estimand = "statistic", method = "Permutation test", exhaustive = false } = options;
  return runTest<ResamplingDetails>(method, { n, missing, level: options.level }, () => {
    if (!isPresent(observed)) return noStatistic;
    const values = Array.from(replicates).filter(isPresent);
    if (values.length === 0) return refuse("too-few", "no relabelling gave a value");
    if (values.every((value) => value === observed))
      return refuse("all-tied", "every relabelling gives the same value");
    const p = doubledTail(values, observed, exhaustive ? 0 : 1);
    const notes = resampleNotes(values.length, replicates.length, "relabellings", p);
    if (exhaustive) notes.push("exact: every relabelling was used");
    return {
      estimand,
      estimate: observed,
      p,
      direction: directionOf(observed),
      notes,
      resamples: values.length,
    };
  });
}

function* everySplit<T>(items: T[], size: number): Generator<[T[], T[]]> {
  const chosen = Array.from({ length: size }, (_, index) => index);
  for (;;) {
    const taken = new Set(chosen);
    yield [chosen.map((index) => items[index]), items.filter((_, index) => !taken.has(index))];
    const last = chosen.findLastIndex((index, place) => index < items.length - size + place);
    if (last < 0) return;
    for (let place = last, next = chosen[last] + 1; place < size; place++) chosen[place] = next++;
  }
}

/**
 * Tests whether two groups are exchangeable, by computing `statistic` under random relabellings, or under all
 * of them if they are no more than `resamples`. Items may be whole subjects, so that whatever depends on the
 * groups is computed afresh each time.
 */
export function permutationTest<T>(
  a: ArrayLike<T | null | undefined>,
  b: ArrayLike<T | null | undefined>,
  statistic: (a: T[], b: T[]) => number | undefined,
  { seed = 1, resamples = 1999, estimand }: ResamplingOptions = {},
): StatisticalResult<ResamplingDetails> {
  checkResamples(resamples);
  const [first, second] = [presentItems(a), presentItems(b)];
  const all = [...first, ...second];
  const tally = { n: all.length, missing: a.length + b.length - all.length };
  if (first.length === 0 || second.length === 0) {
    return { ...refuse("empty", "a group has no values"), method: "Permutation test", ...tally };
  }
  const splits = first.reduce((count, _, index) => (count * (second.length + index + 1)) / (index + 1), 1);
  const exhaustive = splits <= resamples;
  const random = createRandom(seed);
  const replicates = exhaustive
    ? Array.from(everySplit(all, first.length), (split) => statistic(...split))
    : Array.from({ length: resamples }, () => {
        const order = random.shuffled(all);
        return statistic(order.slice(0, first.length), order.slice(first.length));
      });
  return permutationResult(statistic(first, second), replicates, { ...tally, estimand, exhaustive });
}

export interface BootstrapDetails extends ResamplingDetails {
  standardError: number;
}

/** The percentile interval of bootstrap replicates, and the p-value at which it would just reach zero. */
export function bootstrapResult(
  observed: number | undefined,
  replicates: Sample,
  { n, missing = 0, estimand = "statistic", method = "Percentile bootstrap", level }: ReplicateOptions,
): StatisticalResult<BootstrapDetails> {
  return runTest<BootstrapDetails>(method, { n, missing, level }, (confidence) => {
    if (!isPresent(observed)) return noStatistic;
    const values = Array.from(ascending(Array.from(replicates).filter(isPresent)));
    if (n < 2 || values.length < 2) return refuse("too-few", "too few resamples gave a value");
    const { sd } = momentsOf(values);
    if (sd === 0) return refuse("constant", "every resample gives the same value");
    const p = doubledTail(values, 0, 1);
    return {
      estimand,
      estimate: observed,
      interval: [quantileSorted(values, (1 - confidence) / 2), quantileSorted(values, (1 + confidence) / 2)],
      p,
      direction: directionOf(observed),
      brokenAssumptions: n < 20 ? ["with under 20 observations a percentile interval is too narrow"] : [],
      notes: resampleNotes(values.length, replicates.length, "resamples", p),
      resamples: values.length,
      standardError: sd,
    };
  });
}

/** The percentile bootstrap of any statistic of independent items, which may be numbers or whole subjects. */
export function bootstrap<T>(
  items: ArrayLike<T | null | undefined>,
  statistic: (resample: T[]) => number | undefined,
  { seed = 1, resamples = 1999, estimand, level }: ResamplingOptions = {},
): StatisticalResult<BootstrapDetails> {
  checkResamples(resamples);
  const present = presentItems(items);
  const options = { n: present.length, missing: items.length - present.length, estimand, level };
  if (present.length === 0) return bootstrapResult(undefined, [], options);
  const random = createRandom(seed);
  const replicates = Array.from({ length: resamples }, () =>
    statistic(present.map(() => present[random.integer(present.length)])),
  );
  return bootstrapResult(statistic(present), replicates, options);
}
