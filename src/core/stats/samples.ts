import { isList, isRecord, quoted } from "./options.js";
import { radixSort } from "./radix-sort.js";
import { refuse, type Refusal, type Tally } from "./result.js";

/** Numbers in an array or typed array. `null`, `undefined` and NaN are missing. */
export type Sample = ArrayLike<number | null | undefined>;

/** Several samples, in an array or by name. */
export type Groups = readonly Sample[] | Record<string, Sample> | Map<unknown, Sample>;

/** A group as a paper prints it. `sd` is the sample standard deviation. */
export interface Moments {
  n: number;
  mean: number;
  sd: number;
}

export function isPresent(value: unknown): value is number {
  return Number.isFinite(value);
}

export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

/** Text and infinities are refused, since counting them as missing would hide a wrong column. */
function findFault(samples: readonly Sample[], names: string[] = []): Refusal | undefined {
  for (const [place, sample] of samples.entries()) {
    const name = names[place] ?? "a sample";
    if (!isList(sample)) return refuse("invalid", `${name} is not an array of numbers`);
    for (let index = 0; index < sample.length; index++) {
      const value = sample[index];
      if (isPresent(value) || isMissing(value)) continue;
      return refuse("invalid", `value ${index + 1} of ${name} is not a finite number, but ${quoted(value)}`);
    }
  }
  return undefined;
}

function presentIn(sample: Sample): number[] {
  const values = new Array<number>(sample.length);
  let count = 0;
  for (let index = 0; index < sample.length; index++) {
    const value = sample[index];
    if (isPresent(value)) values[count++] = value;
  }
  values.length = count;
  return values;
}

function completeRows(samples: Sample[]): number[] {
  const rows: number[] = [];
  for (let row = 0; row < samples[0].length; row++) {
    let column = 0;
    while (column < samples.length && isPresent(samples[column][row])) column++;
    if (column === samples.length) rows.push(row);
  }
  return rows;
}

function valuesAt(sample: Sample, rows: number[]): number[] {
  const values = new Array<number>(rows.length);
  for (let at = 0; at < rows.length; at++) values[at] = sample[rows[at]] as number;
  return values;
}

/** Independent samples, each without its missing values. */
export function readGroups(given: Groups): Tally & { groups: number[][] } {
  const listed = given instanceof Map ? [...given.values()] : isRecord(given) ? Object.values(given) : given;
  const samples = (Array.isArray(listed) ? listed : [listed]) as Sample[];
  const fault = findFault(samples);
  if (fault) return { n: 0, missing: 0, fault, groups: samples.map(() => []) };
  const groups = samples.map(presentIn);
  const n = totalOf(groups, (group) => group.length);
  return { n, missing: totalOf(samples, (sample) => sample.length) - n, groups };
}

/** Columns of one table, cut down to the rows with every value. `rows` are their places in the input. */
export function readColumns(
  samples: Sample[],
  names?: string[],
): Tally & { columns: number[][]; rows: number[] } {
  let fault = findFault(samples, names);
  if (!fault && samples.some((sample) => sample.length !== samples[0].length)) {
    const lengths = samples.map((sample) => sample.length).join(", ");
    fault = refuse("invalid", `values that belong together differ in number (${lengths})`);
  }
  if (fault) return { n: 0, missing: 0, fault, columns: samples.map(() => []), rows: [] };
  const rows = completeRows(samples);
  const columns = samples.map((sample) => valuesAt(sample, rows));
  return { n: rows.length, missing: samples[0].length - rows.length, columns, rows };
}

export function totalOf<T>(items: readonly T[], term: (item: T, index: number) => number): number {
  let total = 0;
  for (let index = 0; index < items.length; index++) total += term(items[index], index);
  return total;
}

export function ascending(values: ArrayLike<number>): Float64Array {
  const copy = new Float64Array(values);
  return copy.length > 10_000 ? radixSort(copy) : copy.sort();
}

/** A loop that has met several kinds of array runs many times slower, so the long ones take this kind alone. */
export const asDoubles = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

/** By Neumaier's compensated sum. */
export function meanOf(values: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  return (sum + lost) / values.length;
}

/** The sample covariance of two columns with these means. */
export function covarianceOf(x: Float64Array, meanX: number, y = x, meanY = meanX): number {
  let sum = 0;
  for (let index = 0; index < x.length; index++) sum += (x[index] - meanX) * (y[index] - meanY);
  return sum / (x.length - 1);
}

/** A spread that is only rounding error of values as large as `scale` counts as none. */
export function momentsOf(given: ArrayLike<number>, scale = 0): Moments {
  const values = asDoubles(given);
  const centre = values.length > 0 ? meanOf(values) : 0;
  const sd = values.length > 1 ? Math.sqrt(covarianceOf(values, centre)) : 0;
  const isRoundingError = sd <= 1e-14 * Math.max(Math.abs(centre), scale);
  return { n: values.length, mean: centre, sd: isRoundingError ? 0 : sd };
}

export function largestMagnitude(given: ArrayLike<number>): number {
  const values = asDoubles(given);
  let largest = 0;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest;
}
