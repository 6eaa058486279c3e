import { RepolarError } from "../errors.js";
import type { Marks, Recording } from "../signal/recording.js";
import type { IntegralMaps, MapValues, Projection } from "./map-types.js";
import { applyWeights, leadsRead } from "./weights.js";

/** A time that was computed from a sample's index may miss the last sample by rounding. */
const slackSamples = 1e-6;

const sampleAt = ({ startMs, rateHz }: Recording, timeMs: number): number =>
  ((timeMs - startMs) * rateHz) / 1000;
const lastSample = ({ leads }: Recording): number => (leads[0]?.samplesMv.length ?? 0) - 1;

export function holdsTime(recording: Recording, timeMs: number): boolean {
  const position = sampleAt(recording, timeMs);
  return position >= -slackSamples && position <= lastSample(recording) + slackSamples;
}

function positionOf(recording: Recording, timeMs: number): number {
  const last = lastSample(recording);
  if (holdsTime(recording, timeMs)) return Math.max(0, Math.min(last, sampleAt(recording, timeMs)));
  const endMs = recording.startMs + (1000 * last) / recording.rateHz;
  throw new RepolarError({
    cause: `${timeMs} ms lies outside the beat, which runs from ${recording.startMs} to ${endMs} ms`,
    mend: "Give marks in ms on the recording's clock.",
  });
}

function valueAt(samples: Float64Array, position: number): number {
  const index = Math.floor(position);
  const share = position - index;
  return share === 0 ? samples[index] : samples[index] + share * (samples[index + 1] - samples[index]);
}

/** The area under the straight lines between samples, in mV·samples. */
function area(samples: Float64Array, from: number, to: number): number {
  const first = Math.ceil(from);
  const last = Math.floor(to);
  const start = valueAt(samples, from);
  const end = valueAt(samples, to);
  if (first > last) return ((to - from) * (start + end)) / 2;
  let twice = (first - from) * (start + samples[first]) + (to - last) * (samples[last] + end);
  for (let index = first; index < last; index++) twice += samples[index] + samples[index + 1];
  return twice / 2;
}

/** The isopotential maps at several times, in mV. See `mapAt`. */
export function mapsAt(beat: Recording, timesMs: number[], projection?: Projection): MapValues[] {
  const leads = leadsRead(beat, projection);
  const size = projection?.pointSet.names.length ?? leads.length;
  // One buffer holds them all: making many small ones would take longer than the arithmetic.
  const values = new Float64Array(size * timesMs.length);
  const perLead = new Float64Array(leads.length);
  return timesMs.map((timeMs, step) => {
    const position = positionOf(beat, timeMs);
    for (let lead = 0; lead < leads.length; lead++) perLead[lead] = valueAt(leads[lead].samplesMv, position);
    const map = values.subarray(step * size, (step + 1) * size);
    if (projection) applyWeights(projection.weights, perLead, map);
    else map.set(perLead);
    return map;
  });
}

/**
 * The isopotential map at a time, in mV, interpolated linearly between samples. Without a projection each lead
 * is a point. With one, only this instant is projected.
 */
export function mapAt(beat: Recording, timeMs: number, projection?: Projection): MapValues {
  return mapsAt(beat, [timeMs], projection)[0];
}

/**
 * The QRS, ST-T and QRST isointegral maps in mV·ms, by the trapezoid rule with linear interpolation at marks
 * between samples. Without a projection each lead is a point. With one, only the integrals are projected.
 */
export function integralMaps(beat: Recording, marks: Marks, projection?: Projection): IntegralMaps {
  const { qrsOnsetMs, qrsOffsetMs, tOffsetMs } = marks;
  if (!(qrsOnsetMs < qrsOffsetMs && qrsOffsetMs < tOffsetMs)) {
    throw new RepolarError({
      cause: `the marks at ${qrsOnsetMs}, ${qrsOffsetMs} and ${tOffsetMs} ms are not in order`,
      mend: "The QRS onset comes first, then the QRS offset, then the T offset.",
    });
  }
  const leads = leadsRead(beat, projection);
  function integrate(fromMs: number, toMs: number): MapValues {
    const from = positionOf(beat, fromMs);
    const to = positionOf(beat, toMs);
    const perLead = new Float64Array(
      leads.map(({ samplesMv }) => (area(samplesMv, from, to) * 1000) / beat.rateHz),
    );
    const values = projection ? applyWeights(projection.weights, perLead) : perLead;
    if (values.every(Number.isFinite)) return values;
    throw new RepolarError({
      cause: `samples are missing between ${fromMs} and ${toMs} ms`,
      mend: "Mark the lead as bad, or choose another beat.",
    });
  }
  const qrs = integrate(qrsOnsetMs, qrsOffsetMs);
  const stt = integrate(qrsOffsetMs, tOffsetMs);
  return { qrs, stt, qrst: qrs.map((value, point) => value + stt[point]) };
}
