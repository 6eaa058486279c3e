/** Arrays that hold many records along their first index, as CODE-15's do. */
import { fail } from "../context.js";
import type { ReadContext, StoredRecording } from "../types.js";
import type { StoredArray } from "./matrices.js";

/** Fewer zeros in a row than this, in all leads at once, can be chance. */
const shortestPadding = 8;
const mostValuesSearched = 2 ** 22;

export function isStack(shape: number[] = []): boolean {
  return (
    shape.length === 3 &&
    shape[0] > 0 &&
    Math.min(shape[1], shape[2]) > 1 &&
    Math.max(shape[1], shape[2]) >= 50
  );
}

/** What follows "#" to name each record of a stack. */
export function recordNames(count: number, ids?: ArrayLike<string | number>): string[] {
  return Array.from({ length: count }, (_, index) => (ids ? String(ids[index]) : `index=${index}`));
}

function indexOfRecord(
  context: ReadContext,
  count: number,
  ids?: (string | number)[] | Float64Array,
): number {
  const { record } = context;
  const mend = ids
    ? "Name one by adding # and its id to the path, as in exams.hdf5#123."
    : "Name one by adding its index to the path, as in signals.npy#index=0 for the first.";
  if (record === undefined)
    return count === 1 ? 0 : fail(context, { cause: `it holds ${count} records`, mend });
  const list: (string | number)[] = (ids as number[] | undefined) ?? [];
  const wanted = typeof list[0] === "number" && /^\d+$/.test(record) ? Number(record) : record;
  const index = Number(/^index=(\d+)$/.exec(record)?.[1] ?? list.indexOf(wanted));
  if (index < 0 || index >= count)
    fail(context, { cause: `there is no such record among its ${count}`, mend });
  if (list.includes(wanted, index + 1))
    fail(context, { cause: "several records have this id", mend: "Name one by its place, as in #index=0." });
  return index;
}

/** The record of a stack that the path names. */
export function recordOf(
  context: ReadContext,
  stack: StoredArray,
  ids?: string[] | Float64Array,
): StoredArray {
  const [recordCount, ...shape] = stack.shape;
  const index = indexOfRecord(context, recordCount, ids);
  return { shape, read: (start, count) => stack.read([index, ...start], [1, ...count]) };
}

/** Leaves out the zeros with which a stack's records are brought to one length, and keeps the clock. */
export function withoutZeroEnds(stored: StoredRecording): StoredRecording {
  const { channels } = stored;
  const length = channels[0]?.sampleCount ?? 0;
  if (Object.keys(stored.marks ?? {}).length > 0 || length * channels.length > mostValuesSearched)
    return stored;
  const all = channels.map((_, index) => ({ index, unitsPerMv: 1 }));
  const leads = stored.read(all, 0, length);
  const isZero = Uint8Array.from({ length }, (_, i) => Number(leads.every((lead) => lead[i] === 0)));
  const [first, end] = [isZero.indexOf(0), isZero.lastIndexOf(0) + 1];
  const from = first >= shortestPadding ? first : 0;
  const to = length - end >= shortestPadding ? end : length;
  return {
    ...stored,
    channels: channels.map((channel) => ({ ...channel, sampleCount: to - from })),
    start: { samples: from },
    read: (selections, start, stop) => stored.read(selections, from + start, from + stop),
  };
}
