import { scratch } from "../../../src/core/kernel/workspace.js";
import { fail } from "../context.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { storedPerMv } from "../units.js";
import type { Header, SignalLine } from "./header.js";
import { SignalFile, type SignalRequest } from "./signal-file.js";

/** A header may describe a signal that is not stored. */
function isStored({ fileName, format }: SignalLine): boolean {
  return fileName !== "~" && format !== 0;
}

export function channelOf(signal: SignalLine, frameRateHz: number | undefined, frameCount: number): Channel {
  const { label, unit, gain, zero, samplesPerFrame } = signal;
  const rateHz = frameRateHz && frameRateHz * samplesPerFrame;
  return { label, unit, gain, zero, rateHz, sampleCount: frameCount * samplesPerFrame };
}

/** A WFDB record of one segment. */
export function openRecord(context: ReadContext, header: Header): StoredRecording {
  const signals = header.signals.filter(isStored);
  const byName = new Map<string, SignalLine[]>();
  for (const signal of signals) {
    if (!byName.get(signal.fileName)?.push(signal)) byName.set(signal.fileName, [signal]);
  }
  const files = new Map([...byName].map(([name, group]) => [name, new SignalFile(context, group)]));
  const frameCount = header.frameCount ?? Math.min(...[...files.values()].map((file) => file.frameCount));
  for (const file of files.values()) file.requireFrames(frameCount);
  if (signals.some(({ skew }) => skew && skew >= frameCount)) {
    fail(context, { cause: "a signal's skew is longer than the record" });
  }
  const frameRateHz = header.frameRateHz ?? context.options.rateHz;

  return {
    format: "WFDB",
    channels: header.signals.map((signal) =>
      channelOf(signal, frameRateHz, isStored(signal) ? frameCount : 0),
    ),
    frameRateHz,
    age: header.age,
    sex: header.sex,
    files: [...files.values()].map(({ file }) => file.path),
    read(selections, from, to) {
      const { samplesPerFrame } = header.signals[selections[0].index];
      const [first, end] = [Math.floor(from / samplesPerFrame), Math.ceil(to / samplesPerFrame)];
      const length = (end - first) * samplesPerFrame;
      const requests = selections.map((selection): SignalRequest => {
        const signal = header.signals[selection.index];
        return { signal, storedPerMv: storedPerMv(signal, selection), samplesMv: scratch(length) };
      });
      for (const [name, file] of files) {
        const inFile = requests.filter(({ signal }) => signal.fileName === name);
        for (const skew of new Set(inFile.map(({ signal }) => signal.skew))) {
          const together = inFile.filter(({ signal }) => signal.skew === skew);
          file.read(together, first + skew, end + skew, header.frameCount);
        }
      }
      const skipped = from - first * samplesPerFrame;
      return requests.map(({ samplesMv }) =>
        length === to - from ? samplesMv : samplesMv.slice(skipped, skipped + to - from),
      );
    },
  };
}
