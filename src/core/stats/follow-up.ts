import { checkBinary, rowsByLevel, type Factor } from "./model-data.js";
import { refuse, type Refusal } from "./result.js";
import { ascending } from "./samples.js";

/** When each row's follow-up ended, and whether by an event (1) or by censoring (0). */
export interface FollowUp {
  time: number[];
  event: number[];
}

/** The rows whose follow-up ends at one time. */
export interface Exit {
  time: number;
  rows: number[];
  /** Those of them that end in an event. */
  events: number[];
  /** The rows still followed just before. A row censored at an event's time was at risk of it. */
  atRisk: number;
}

/** As in R, times that differ only by rounding error are made equal, since ties change every result. */
export function readFollowUp(time: number[], event: number[]): FollowUp | Refusal {
  const negative = time.find((value) => value < 0);
  if (negative !== undefined) return refuse("invalid", `a follow-up time is negative (${negative})`);
  const fault = checkBinary(event, "the event");
  if (fault) return fault;
  const merged = new Map<number, number>();
  let last = -Infinity;
  for (const value of ascending(time)) {
    if (value - last > 1e-10 * value) last = value;
    merged.set(value, last);
  }
  return { time: time.map((value) => merged.get(value) as number), event };
}

/** The distinct times of some rows, or of all, from first to last. */
export function exitsOf({ time, event }: FollowUp, rows = time.map((_, row) => row)): Exit[] {
  const exits: Exit[] = [];
  const sorted = rows.toSorted((a, b) => time[a] - time[b]);
  // Most exits have one row, and an array that has grown by `push` takes several times the memory.
  const none: number[] = [];
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    const at = time[sorted[start]];
    while (end < sorted.length && time[sorted[end]] === at) end++;
    const own = sorted.slice(start, end);
    const events = own.length > 1 ? own.filter((row) => event[row]) : event[own[0]] ? own : none;
    exits.push({ time: at, rows: own, events, atRisk: sorted.length - start });
  }
  return exits;
}

export function exitsByStratum(followUp: FollowUp, strata: Factor | undefined): Exit[][] {
  return strata ? rowsByLevel(strata).map((rows) => exitsOf(followUp, rows)) : [exitsOf(followUp)];
}

export const noEvents = refuse("too-few", "there are no events");
