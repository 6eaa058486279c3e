/** Stretches that only fill a file: every lead holds one value there, as no living signal does. */
import { scratchCopy } from "../../src/core/kernel/workspace.js";
import type { Lead, RecordingSource } from "../../src/core/signal/recording.js";
import { extremesOf } from "../../src/core/signal/series.js";
import { warn } from "./context.js";
import type { ReadContext } from "./types.js";

type Frames = Float64Array[];
type FrameReader = (from: number, to: number) => Frames;

/** How much of the signal beside a level stretch is looked at. */
const neighbourS = 2;
/** A signal that stands still for this long is drawn or coarsely rounded, and its level ends are no padding. */
const stillS = 0.04;
/** No heart moves every lead by this much, the same way, in one sample. */
const leapMv = 4;
const pieceValues = 2 ** 20;

const framesOf = (leads: Lead[]): Frames => leads.map(({ samplesMv }) => samplesMv);

function isSame(frames: Frames, one: number, other: number): boolean {
  for (let lead = 0; lead < frames.length; lead++) {
    const samples = frames[lead];
    // The difference settles most cases at once, and is NaN where a sample is missing.
    if (Math.abs(samples[one] - samples[other]) > 0 || !Object.is(samples[one], samples[other])) return false;
  }
  return true;
}

/** How many samples in a row hold each lead's level, from `at` on in the direction of `step`. */
function levelLength(frames: Frames, level: number[], at: number, step: 1 | -1): number {
  let most = step > 0 ? frames[0].length - at : at + 1;
  frames.forEach((samples, lead) => {
    const [value, limit] = [level[lead], most];
    let length = 0;
    if (Number.isNaN(value)) while (length < limit && Number.isNaN(samples[at + step * length])) length++;
    else while (length < limit && samples[at + step * length] === value) length++;
    most = length;
  });
  return most;
}

/** The stretches of at least `shortest` samples in which no lead changes. Only every so many samples need a look. */
function levelRuns(frames: Frames, shortest: number): [from: number, to: number][] {
  const runs: [number, number][] = [];
  const { length } = frames[0];
  const stride = Math.max(1, shortest >> 1);
  for (let at = 0; at + stride < length; at += stride) {
    if (!isSame(frames, at, at + stride)) continue;
    const level = frames.map((samples) => samples[at]);
    const [from, to] = [at + 1 - levelLength(frames, level, at, -1), at + levelLength(frames, level, at, 1)];
    if (to - from >= shortest) runs.push([from, to]);
    at = Math.max(at, to - stride);
  }
  return runs;
}

/** Whether most leads rest further from their neighbouring signal than that signal spans, as at a converter's limit. */
function liesApart(level: number[], neighbours: Frames): boolean {
  const apart = neighbours.filter((samples, lead) => {
    const { low, high } = extremesOf(samples);
    return high > low && Math.max(low - level[lead], level[lead] - high) > high - low;
  });
  return apart.length > level.length / 2;
}

/** How many samples of padding a recording starts with, or -1 if it is level throughout. `read` may count from its end. */
function paddingAtStart(read: FrameReader, sampleCount: number, rateHz: number): number {
  const level = read(0, 1).map(([value]) => value);
  if (!level.some(Number.isFinite)) return 0;
  let count = 0;
  for (let size = 64, end = 0; count === end && end < sampleCount; size *= 4) {
    end = Math.min(sampleCount, count + Math.min(size, Math.ceil(pieceValues / level.length)));
    count += levelLength(read(count, end), level, 0, 1);
  }
  if (count === sampleCount) return -1;
  const reach = Math.round(neighbourS * rateHz);
  if (count < 2 || sampleCount - count < reach / 8) return 0;
  const neighbours = read(count, Math.min(sampleCount, count + reach));
  // Resampling holds the last value for a tenth of a second, as in PTB-XL, and a few leads can rest by chance.
  const shortestS = level.length < 4 ? 0.5 : level.some((value) => Math.abs(value) > 1e-3) ? 0.25 : 0.1;
  const isLong = count >= shortestS * rateHz && sampleCount - count >= reach;
  const restsElsewhere = (): boolean =>
    levelRuns(neighbours, Math.max(3, Math.round(stillS * rateHz))).some(([from]) => from > 0);
  const isPadding = liesApart(level, neighbours) || (isLong && !restsElsewhere());
  return isPadding ? count : 0;
}

/** Whether all leads leap together from a moving signal at `beside` to a level at `at`. */
function leapsTo(frames: Frames, at: number, beside: number): boolean {
  const further = 2 * beside - at;
  if (further < 0 || further >= frames[0].length) return false;
  const leaps = frames.map((samples) => samples[at] - samples[beside]).filter(Number.isFinite);
  const isTogether = leaps.every((leap) => leap >= leapMv) || leaps.every((leap) => leap <= -leapMv);
  const outer = Math.max(0, Math.min(frames[0].length - 1, beside + 20 * (beside - at)));
  return (
    leaps.length > 1 && isTogether && !(isSame(frames, beside, further) && isSame(frames, beside, outer))
  );
}

/** A `read` that gives padding at either end, and a stretch that was filled with a limit, as missing samples. */
export function withoutPadding(context: ReadContext, source: RecordingSource): RecordingSource["read"] {
  const { rateHz, sampleCount } = source;
  let ends: [head: number, tail: number] | undefined;

  function findEnds(read: FrameReader): [number, number] {
    const backwards: FrameReader = (from, to) =>
      read(sampleCount - to, sampleCount - from).map((samples) => scratchCopy(samples).reverse());
    const head = paddingAtStart(read, sampleCount, rateHz);
    if (head < 0) return [0, 0];
    const counts = [head, paddingAtStart(backwards, sampleCount, rateHz)];
    counts.forEach((count, end) => {
      const seconds = Number((count / rateHz).toPrecision(3));
      if (count)
        warn(context, {
          cause: `the ${end ? "last" : "first"} ${seconds} s are padding, and count as missing samples`,
        });
    });
    return [counts[0], counts[1]];
  }

  return (from, to) => {
    const recording = source.read(from, to);
    const frames = framesOf(recording.leads);
    const { length } = frames[0];
    const first = Math.round(((recording.startMs - source.startMs) * rateHz) / 1000);
    ends ??= findEnds((start, end) =>
      length === sampleCount
        ? frames.map((samples) => samples.subarray(start, end))
        : framesOf(source.read(start, end).leads),
    );
    const blank = (start: number, end: number): void => {
      if (start < end && end > 0) for (const samples of frames) samples.fill(NaN, Math.max(0, start), end);
    };
    blank(-first, ends[0] - first);
    blank(sampleCount - ends[1] - first, length);
    for (const [start, end] of levelRuns(frames, Math.max(4, Math.round((stillS * rateHz) / 2)))) {
      if (!leapsTo(frames, start, start - 1) && !leapsTo(frames, end - 1, end)) continue;
      blank(start, end);
      warn(context, { cause: "parts in which all leads jump to one level count as missing samples" });
    }
    return recording;
  };
}
