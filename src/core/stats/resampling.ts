import { quantileSorted } from "simple-statistics";
import { createRandom } from "../random.js";
import { sideOf, statedHypothesis, type AlternativeOption } from "./hypothesis.js";
import { badOption, checkOption, itemsOf, quoted, withOptions } from "./options.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { LevelOption, StatisticalResult, Tally } from "./result.js";
import { ascending, isMissing, isPresent, largestMagnitude, momentsOf, type Sample } from "./samples.js";

export interface ResamplingOptions extends LevelOption {
  /** Default 1. */
  seed?: number;
  /** Default 1999. */
  resamples?: number;
  /** What the statistic is, such as "difference in medians". */
  estimand?: string;
}

export type PermutationOptions = ResamplingOptions & AlternativeOption;

const resamplingOptions = ["level", "seed", "resamples", "estimand"] as const;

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
  checkOption("resamples", resamples);
}

const noStatistic = refuse("invalid", "the statistic cannot be computed for these data");

const numberAsText = /^\s*[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*$/i;

/** Items may be of any kind, but a number that is still text, or text among numbers, is a column read wrongly. */
function readItems<T>(
  lists: ArrayLike<T | null | undefined>[],
  statistic: unknown,
): Tally & { groups: T[][] } {
  if (typeof statistic !== "function")
    throw badOption("The statistic", statistic, "a function that returns a number");
  const invalid = (reason: string): Tally & { groups: T[][] } => ({
    n: 0,
    missing: 0,
    fault: refuse("invalid", reason),
    groups: [],
  });
  const given = lists.map(itemsOf);
  if (!given.every((items) => items !== undefined)) return invalid("a sample is not an array");
  const groups = given.map((items) => items.filter((item): item is T => !isMissing(item)));
  const all = groups.flat(1) as T[];
  const hasNumbers = all.some(isPresent);
  const wrong = all.find((item) => {
    if (typeof item === "number") return !isPresent(item);
    return (hasNumbers && typeof item !== "boolean") || (typeof item === "string" && numberAsText.test(item));
  });
  if (wrong !== undefined) return invalid(`the value ${quoted(wrong)} is not a finite number`);
  return { n: all.length, missing: given.flat(1).length - all.length, groups };
}

/**
 * The tail on the given side, or twice the smaller one, which needs no symmetry. `own` is 1 where the observed
 * data count as one more draw.
 */
function tailShare(values: number[], point: number, own: number, side = 0): number {
  // Sums taken in another order differ in their last digits, and must still tie.
  const slack = 1e-12 * largestMagnitude(values);
  const atMost = values.filter((value) => value <= point + slack).length;
  const atLeast = values.filter((value) => value >= point - slack).length;
  if (side !== 0) return ((side > 0 ? atLeast : atMost) + own) / (values.length + own);
  return (2 * (Math.min(atMost, atLeast) + own)) / (values.length + own);
}

function resampleNotes(used: number, drawn: number, noun: string, p: number, side = 0): string[] {
  return [
    used < drawn ? `${used} of ${drawn} ${noun} gave a value` : `${used} ${noun}`,
    ...(p <= (side ? 1 : 2) / (used + 1) ? [`p is the smallest possible with this number of ${noun}`] : []),
  ];
}

/** The result of a permutation test from the statistic under each relabelling. */
export function permutationResult(
  observed: number | undefined,
  replicates: Sample,
  options: ReplicateOptions & AlternativeOption & { exhaustive?: boolean },
): StatisticalResult<ResamplingDetails> {
  const { n, missing = 0, estimand = "statistic", method = "Permutation test", exhaustive = false } = options;
  return runTest<ResamplingDetails>(method, { n, missing, level: options.level }, () => {
    if (!isPresent(observed)) return noStatistic;
    const values = Array.from(replicates).filter(isPresent);
    if (values.length === 0) return refuse("too-few", "no relabelling gave a value");
    if (values.every((value) => value === observed))
      return refuse("all-tied", "every relabelling gives the same value");
    const p = tailShare(values, observed, exhaustive ? 0 : 1, sideOf(options));
    const notes = resampleNotes(values.length, replicates.length, "relabellings", p, sideOf(options));
    if (exhaustive) notes.push("exact: every relabelling was used");
    return {
      estimand,
      estimate: observed,
      p,
      ...statedHypothesis(options),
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

/** Every way to split the items in two, if there are at most `resamples`; otherwise so many random ways. */
export function relabellings<T>(
  items: T[],
  size: number,
  resamples: number,
  seed: number,
): { exhaustive: boolean; splits: Iterable<[T[], T[]]> } {
  checkResamples(resamples);
  let count = 1;
  for (let index = 0; index < size; index++)
    count = (count * (items.length - size + index + 1)) / (index + 1);
  function* randomSplits(): Generator<[T[], T[]]> {
    const random = createRandom(seed);
    for (let drawn = 0; drawn < resamples; drawn++) {
      const order = random.shuffled(items);
      yield [order.slice(0, size), order.slice(size)];
    }
  }
  const exhaustive = count <= resamples;
  return { exhaustive, splits: exhaustive ? everySplit(items, size) : randomSplits() };
}

/** Whether a statistic is never negative, and zero for a group against itself. Only its large values are evidence. */
function isDistance<T>(
  statistic: (a: T[], b: T[]) => number | undefined,
  [first, second]: T[][],
  values: (number | undefined)[],
): boolean {
  if (values.some((value) => isPresent(value) && value < 0)) return false;
  try {
    const [reversed, alike] = [statistic([...second], [...first]), statistic([...first], [...first])];
    const slack = 1e-7 * largestMagnitude(values.filter(isPresent));
    return isPresent(reversed) && reversed >= 0 && isPresent(alike) && Math.abs(alike) <= slack;
  } catch {
    // A statistic need not accept groups that no relabelling makes.
    return false;
  }
}

/**
 * Tests whether two groups are exchangeable, by computing `statistic` under random relabellings, or under all
 * of them if they are no more than `resamples`. Items may be whole subjects, so that whatever depends on the
 * groups is computed afresh each time. By default a distance is tested in its upper tail, and any other
 * statistic in both.
 */
export function permutationTest<T>(
  a: ArrayLike<T | null | undefined>,
  b: ArrayLike<T | null | undefined>,
  statistic: (a: T[], b: T[]) => number | undefined,
  options?: PermutationOptions,
): StatisticalResult<ResamplingDetails> {
  return withOptions(
    options,
    [...resamplingOptions, "alternative"],
    ({ seed = 1, resamples = 1999, estimand, alternative }) => {
      const { groups, fault, ...tally } = readItems([a, b], statistic);
      const refusal =
        fault ?? (groups.some((group) => group.length === 0) && refuse("empty", "a group has no values"));
      if (refusal) return { ...refusal, method: "Permutation test", ...tally };
      const [first, second] = groups;
      const { exhaustive, splits } = relabellings([...first, ...second], first.length, resamples, seed);
      const replicates = Array.from(splits, (split) => statistic(...split));
      const observed = statistic([...first], [...second]);
      alternative ??= isDistance(statistic, groups, [observed, ...replicates]) ? "greater" : "two-sided";
      return permutationResult(observed, replicates, { ...tally, estimand, exhaustive, alternative });
    },
  );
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
    const p = tailShare(values, 0, 1);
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
  given?: ResamplingOptions,
): StatisticalResult<BootstrapDetails> {
  return withOptions(given, resamplingOptions, ({ seed = 1, resamples = 1999, estimand, level }) => {
    const {
      groups: [present],
      fault,
      ...tally
    } = readItems([items], statistic);
    if (fault) return { ...fault, method: "Percentile bootstrap", ...tally };
    const options = { ...tally, estimand, level };
    if (present.length === 0) return bootstrapResult(undefined, [], options);
    const random = createRandom(seed);
    const replicates = Array.from({ length: resamples }, () =>
      statistic(present.map(() => present[random.integer(present.length)])),
    );
    return bootstrapResult(statistic(present), replicates, options);
  });
}
