import type { Span } from "./averaging.js";
import type { LeadFault } from "./beat-types.js";
import type { Lead } from "./recording.js";
import { middleValue } from "./series.js";

/** Gaps up to this long are bridged by a straight line without harm. */
const SHORT_GAP_MS = 10;
/** No living lead holds one value for this long. */
const STUCK_MS = 2000;
const PROBES = 96;

/** A stretch of one lead that cannot be measured. */
export interface Damage extends Span {
  fault: LeadFault["fault"];
}

export interface InspectedLead {
  name: string;
  /** The samples with every gap bridged. */
  samplesMv: Float64Array;
  rangeMv: number;
  bridgedSamples: number;
  damage: Damage[];
  /** Set when the whole lead is unfit. */
  fault?: LeadFault["fault"];
}

function bridgeGaps(source: Float64Array, rateHz: number) {
  const samplesMv = source.slice();
  const damage: Damage[] = [];
  let bridgedSamples = 0;
  for (let from = 0; from < source.length; from++) {
    if (Number.isFinite(source[from])) continue;
    let end = from;
    while (end < source.length && !Number.isFinite(source[end])) end++;
    const before = source[from - 1] ?? source[end] ?? 0;
    const after = source[end] ?? before;
    for (let i = from; i < end; i++)
      samplesMv[i] = before + ((after - before) * (i - from + 1)) / (end - from + 1);
    if (((end - from) * 1000) / rateHz > SHORT_GAP_MS) damage.push({ from, to: end - 1, fault: "missing" });
    else bridgedSamples += end - from;
    from = end;
  }
  return { samplesMv, damage, bridgedSamples };
}

/** The extremes, and a sum that is finite only if every sample is. */
function summarise(samples: Float64Array) {
  let low = Infinity;
  let high = -Infinity;
  let sum = 0;
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i];
    if (value < low) low = value;
    if (value > high) high = value;
    sum += value;
  }
  return { low, high, sum };
}

/** Every run of at least `shortest` equal samples that `wanted` accepts. Only every few samples need a look. */
function equalRuns(
  samples: Float64Array,
  shortest: number,
  low: number,
  high: number,
  anyFrom: number,
): Span[] {
  const runs: Span[] = [];
  const look = (i: number) => {
    let [from, to] = [i, i];
    while (samples[from - 1] === samples[i]) from--;
    while (samples[to + 1] === samples[i]) to++;
    return { from, to };
  };
  let sinceLook = 0;
  for (let i = 0; i < samples.length; i += shortest) {
    const extreme = samples[i] === low || samples[i] === high;
    sinceLook += shortest;
    if (!extreme && sinceLook < anyFrom / 2) continue;
    if (!extreme) sinceLook = 0;
    const run = look(i);
    if (run.to - run.from + 1 >= (extreme ? shortest : anyFrom)) runs.push(run);
    i = Math.max(i, run.to + 1 - shortest);
  }
  return runs;
}

function probes(from: number, to: number, valueAt: (index: number) => number): number[] {
  // Golden-ratio spacing cannot fall into step with the beats.
  return Array.from({ length: PROBES }, (_, i) =>
    valueAt(from + Math.floor(((i * 0.618034) % 1) * (to - from))),
  );
}

function smallestStep(samples: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < samples.length; i++) {
    const step = Math.abs(samples[i] - samples[i - 1]);
    if (step > 0 && step < smallest) smallest = step;
  }
  return smallest;
}

/** Finds where a lead is stuck, or sits on a limit that it reaches too steeply for a rounded peak. */
function findPlateaus(samples: Float64Array, rateHz: number, low: number, high: number): Damage[] {
  const stuck = Math.round((STUCK_MS * rateHz) / 1000);
  const runs = equalRuns(samples, Math.max(3, Math.round(0.006 * rateHz)), low, high, stuck);
  if (runs.length === 0) return [];
  const resting = middleValue(probes(0, samples.length, (i) => samples[i]));
  const steep = Math.max(0.04 * (high - low), Math.min(8 * smallestStep(samples), 0.25 * (high - low)));
  return runs.flatMap(({ from, to }): Damage[] => {
    if (to - from + 1 >= stuck) return [{ from, to, fault: "flat" }];
    const limit = samples[from];
    const reach = Math.max(Math.ceil((to - from) / 2), Math.round(0.004 * rateHz));
    const fall = Math.min(Math.abs(limit - samples[from - reach]), Math.abs(limit - samples[to + reach]));
    return fall > steep && Math.abs(limit - resting) > 0.1 * (high - low)
      ? [{ from, to, fault: "clipped" }]
      : [];
  });
}

/** Looks at one lead by itself for gaps, stuck stretches and clipping. */
export function inspectLead({ name, samplesMv }: Lead, rateHz: number): InspectedLead {
  const { low, high, sum } = summarise(samplesMv);
  if (Number.isFinite(sum)) {
    const damage = findPlateaus(samplesMv, rateHz, low, high);
    return { name, samplesMv, rangeMv: high - low, bridgedSamples: 0, damage };
  }
  const bridged = bridgeGaps(samplesMv, rateHz);
  const whole = summarise(bridged.samplesMv);
  const lost = bridged.damage.reduce((count, { from, to }) => count + to - from + 1, bridged.bridgedSamples);
  return {
    ...bridged,
    name,
    rangeMv: whole.high - whole.low,
    damage: [...bridged.damage, ...findPlateaus(bridged.samplesMv, rateHz, whole.low, whole.high)],
    fault: lost > samplesMv.length / 2 ? "missing" : undefined,
  };
}

/** The median size of the second difference across `lagMs`: the noise, since waves fill under half the time. */
export function roughness(samples: Float64Array, rateHz: number, lagMs: number): number {
  const lag = Math.max(1, Math.round((lagMs * rateHz) / 1000));
  if (samples.length <= 2 * lag) return 0;
  return middleValue(
    probes(lag, samples.length - lag, (i) => Math.abs(samples[i - lag] - 2 * samples[i] + samples[i + lag])),
  );
}
