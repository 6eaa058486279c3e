import { fail, findCompanion, warn } from "../context.js";
import type { ReadContext, Selection, StoredRecording } from "../types.js";
import { isCalibrated, unitsPerMv } from "../units.js";
import { readHeader, type Header, type SignalLine } from "./header.js";
import { channelOf, openRecord } from "./record.js";

interface Segment {
  firstFrame: number;
  frameCount: number;
  record: StoredRecording;
}

interface Part {
  context: ReadContext;
  header: Header;
  record?: StoredRecording;
}

/** Opens each segment's header once, however often it is listed. A header that is absent gives undefined. */
function partOpener(context: ReadContext, parent: Header): (name: string) => Part | undefined {
  const parts = new Map<string, Part | undefined>();
  return (name) => {
    if (parts.has(name)) return parts.get(name);
    const file = findCompanion(context, `${name}.hea`);
    const part = file && { context: { ...context, file }, header: readHeader({ ...context, file }) };
    if (part?.header.segments) fail(part.context, { cause: "a segment cannot itself have segments" });
    if (part && (part.header.frameRateHz ?? parent.frameRateHz) !== parent.frameRateHz) {
      fail(part.context, { cause: "the segment's sampling rate differs from the record's" });
    }
    parts.set(name, part);
    return part;
  };
}

/** Where each of a record's signals lies in a segment, or -1. Signals of one description keep their order. */
function placesIn(
  context: ReadContext,
  { channels }: StoredRecording,
  labels: string[],
  isFixed: boolean,
): number[] {
  const own: (string | undefined)[] = channels.map(({ label }) => label);
  const byLabel = labels.map((label) => {
    const index = own.indexOf(label);
    if (index >= 0) own[index] = undefined;
    return index;
  });
  if (!isFixed) return byLabel;
  return byLabel.map((index, position) => {
    if (index >= 0 || own[position] === undefined) return index;
    warn(context, {
      cause: "the segments describe their signals differently, so these are joined by position",
    });
    return position;
  });
}

/** A multi-segment record. Gaps, and signals that a segment lacks, are missing samples. */
export function openSegments(context: ReadContext, header: Header): StoredRecording {
  const openPart = partOpener(context, header);
  const segments: Segment[] = [];
  const files = new Set<string>();
  const absent: number[] = [];
  let layout: SignalLine[] | undefined;
  let frameCount = 0;
  for (const [index, listed] of (header.segments ?? []).entries()) {
    const part = listed.name === "~" ? undefined : openPart(listed.name);
    if (!part && listed.name !== "~") absent.push(index + 1);
    if (part) files.add(part.context.file.path);
    layout ??= part?.header.signals;
    if (part && listed.frameCount) {
      if ((part.header.frameCount ?? listed.frameCount) !== listed.frameCount) {
        fail(part.context, {
          cause: `the segment's length is not the ${listed.frameCount} that the record gives it`,
        });
      }
      part.header.frameCount = listed.frameCount;
      part.record ??= openRecord(part.context, part.header);
      for (const path of part.record.files ?? []) files.add(path);
      segments.push({ firstFrame: frameCount, frameCount: listed.frameCount, record: part.record });
    }
    frameCount += listed.frameCount;
  }
  if (absent.length || !layout) {
    fail(context, {
      cause: absent.length
        ? `the header of segment ${absent[0]}${absent.length > 1 ? ` and of ${absent.length - 1} more` : ""} does not exist`
        : "no segment holds a signal",
      mend: "Copy or download the whole record, or name one segment's header as the recording.",
    });
  }
  if (header.frameCount !== undefined && header.frameCount !== frameCount) {
    const cause = `the header gives ${header.frameCount} frames, but its segments have ${frameCount}`;
    (header.frameCount > frameCount ? fail : warn)(context, { cause });
  }

  const signals = layout;
  const frameRateHz = header.frameRateHz ?? context.options.rateHz;
  const channels = signals.map((signal) => channelOf(signal, frameRateHz, frameCount));

  // Only a record that starts with a layout segment, of no length, may vary its signals (header(5)).
  const isFixed = header.segments?.[0].frameCount !== 0;
  const labels = signals.map(({ label }) => label);
  const places = new Map<StoredRecording, number[]>();
  for (const { record } of segments) {
    if (!places.has(record)) places.set(record, placesIn(context, record, labels, isFixed));
  }

  /** The same signal in a segment, which has its own order, gain and unit. */
  function locate({ record, frameCount }: Segment, selection: Selection): Selection | undefined {
    const { label, unit, samplesPerFrame } = signals[selection.index];
    const index = places.get(record)?.[selection.index] ?? -1;
    const channel = record.channels[index];
    if (!channel?.sampleCount) return undefined;
    const perMv = channel.unit === unit ? selection.unitsPerMv : unitsPerMv(channel.unit);
    const hasScale = selection.gain !== undefined || (perMv && isCalibrated(channel));
    if (hasScale && channel.sampleCount === frameCount * samplesPerFrame)
      return { index, unitsPerMv: perMv ?? 1, gain: selection.gain };
    const cause = "a segment has no gain for it, or another unit or rate; its samples there count as missing";
    warn(context, { place: `signal ${label}`, cause });
    return undefined;
  }

  return {
    format: "WFDB",
    channels,
    frameRateHz,
    age: header.age,
    sex: header.sex,
    files: [...files],
    read(selections, from, to) {
      const { samplesPerFrame } = signals[selections[0].index];
      const leads = selections.map(() => new Float64Array(to - from).fill(NaN));
      for (const segment of segments) {
        const start = segment.firstFrame * samplesPerFrame;
        const first = Math.max(from, start);
        const end = Math.min(to, start + segment.frameCount * samplesPerFrame);
        if (first >= end) continue;
        const located = selections.map((selection) => locate(segment, selection));
        const present = located.filter((selection) => selection !== undefined);
        if (!present.length) continue;
        const pieces = segment.record.read(present, first - start, end - start);
        present.forEach((selection, i) => leads[located.indexOf(selection)].set(pieces[i], first - from));
      }
      return leads;
    },
  };
}
