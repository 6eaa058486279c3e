/** How each channel is brought to mV, or why it cannot be. */
import type { Fault } from "../../src/core/errors.js";
import { limits } from "../text/limits.js";
import { fail, warn } from "./context.js";
import type { ReadContext, Selection, StoredRecording } from "./types.js";
import { isCalibrated, unitsPerMv } from "./units.js";

const unitMend =
  "Set recordings.unit to V, mV or uV, or recordings.gain to the units per mV (for inspect: --unit).";
const gainMend = "Set recordings.gain to the stored units per mV.";

/** The median peak-to-peak amplitude of the leads at the start of the recording. */
function typicalRangeMv(stored: StoredRecording, leads: Selection[]): number {
  const ranges = leads.slice(0, 12).map((lead) => {
    const [samples] = stored.read([lead], 0, Math.min(stored.channels[lead.index].sampleCount, 20_000));
    const present = samples.filter(Number.isFinite).sort();
    return present.length ? present[present.length - 1] - present[0] : 0;
  });
  return ranges.sort((a, b) => a - b)[ranges.length >> 1];
}

/**
 * The study's unit may be meant for other files of a mixed cohort, or to correct this one. Units differ a
 * thousandfold, so only one of the two gives an ECG's amplitude.
 */
export function settleUnitConflict(
  context: ReadContext,
  stored: StoredRecording,
  leads: Selection[],
  study: number,
): void {
  const disputed = leads.filter((lead) => lead.gain === undefined && lead.unitsPerMv !== study);
  if (!disputed.length) return;
  const byFile = typicalRangeMv(stored, disputed);
  const byStudy = (byFile * disputed[0].unitsPerMv) / study;
  const isPlausible = (rangeMv: number): boolean => rangeMv >= 0.05 && rangeMv < 50;
  const studyWins = isPlausible(byStudy) && !isPlausible(byFile);
  const [fileUnit, studyUnit] = [stored.channels[disputed[0].index].unit, context.options.unit];
  const [used, rangeMv] = studyWins ? [studyUnit, byStudy] : [fileUnit, byFile];
  warn(context, {
    cause: `the file says ${fileUnit} but recordings.unit says ${studyUnit}; ${used} is used, which gives ${rangeMv.toPrecision(2)} mV from peak to peak`,
  });
  if (studyWins) for (const lead of disputed) lead.unitsPerMv = study;
}

function holdsWholeNumbers(stored: StoredRecording, indices: number[]): boolean {
  return indices.every((index) => {
    const count = Math.min(stored.channels[index].sampleCount, 5000);
    return stored.read([{ index, unitsPerMv: 1 }], 0, count)[0].every((value) => !(value % 1));
  });
}

/** Whether a channel holds one value or none at its start, as an input that was never connected does. */
export function isUnused(stored: StoredRecording, index: number): boolean {
  const count = Math.min(stored.channels[index].sampleCount, 5000);
  if (!count) return true;
  const [samples] = stored.read([{ index, unitsPerMv: 1, gain: 1 }], 0, count);
  return new Set(samples.filter(Number.isFinite)).size <= 1;
}

export function rateFault(rateHz: number): Fault | undefined {
  if (rateHz >= limits.lowestRateHz && rateHz <= limits.highestRateHz) return undefined;
  return {
    cause: `the sampling rate is ${rateHz} Hz, outside the limits of ${limits.lowestRateHz} to ${limits.highestRateHz} Hz`,
    mend: "Check the rate, or the unit of the times.",
  };
}

/** For each of some channels, its scale or its fault. */
export function calibrate(
  context: ReadContext,
  stored: StoredRecording,
  indices: number[],
): (Selection | Fault)[] {
  const { unit, gain } = context.options;
  const studyUnit = unitsPerMv(unit);
  if (unit !== undefined && !studyUnit)
    fail(context, { cause: `the unit "${unit}" is not known`, mend: unitMend });
  if (gain !== undefined && !isCalibrated({ gain }))
    fail(context, { cause: `the gain is ${gain}`, mend: gainMend });

  let holdsCounts: boolean | undefined;
  return indices.map((index) => {
    const channel = stored.channels[index];
    if (!channel.sampleCount) return { cause: "it has no samples" };
    const badRate = channel.rateHz === undefined ? undefined : rateFault(channel.rateHz);
    if (badRate) return badRate;
    const ownUnit = unitsPerMv(channel.unit);
    // A gain describes a converter's counts. Values that are already in a unit keep it.
    const takesGain =
      gain !== undefined &&
      (channel.gain !== undefined ||
        (!ownUnit && (!studyUnit || (holdsCounts ??= holdsWholeNumbers(stored, indices)))));
    if (takesGain) return { index, unitsPerMv: 1, gain };
    const perMv = ownUnit ?? studyUnit;
    if (!perMv) {
      const cause = channel.unit
        ? `the unit "${channel.unit.slice(0, 16)}" is not known`
        : "no unit is stated";
      return { cause, mend: unitMend };
    }
    if (isCalibrated(channel)) return { index, unitsPerMv: perMv };
    return { cause: "the header gives no usable gain, so the amplitudes are unknown", mend: gainMend };
  });
}
