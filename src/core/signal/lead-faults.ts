import { kernels } from "../kernel/kernel.js";
import type { Span } from "./averaging.js";
import type { LeadFault } from "./beat-types.js";
import type { Lead } from "./recording.js";
import { extremesOf, middleValue } from "./series.js";

/** Gaps up to this long are bridged by a straight line without harm. */
const shortGapMs = 10;
/** No living lead holds one value for this long. */
const stuckMs = 2000;
const clippedMs = 6;
const probes = 96;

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
    if (((end - from) * 1000) / rateHz > shortGapMs) damage.push({ from, to: end - 1, fault: "missing" });
    else bridgedSamples += end - from;
    from = end;
  }
  return { samplesMv, damage, bridgedSamples };
}

/** The runs of at least `shortest` equal samples whose value is wanted. Only every so many samples need a look. */
function equalRuns(
  samples: Float64Array,
  shortest: number,
  extremes?: { low: number; high: number },
): Span[] {
  const runs: Span[] = [];
  for (let i = 0; i < samples.length; i += shortest) {
    const value = samples[i];
    if (extremes && value !== extremes.low && value !== extremes.high) continue;
    let from = i;
    let to = i;
    while (from > 0 && samples[from - 1] === value) from--;
    while (to + 1 < samples.length && samples[to + 1] === value) to++;
    if (to - from + 1 >= shortest) runs.push({ from, to });
    i = Math.max(i, to + 1 - shortest);
  }
  return runs;
}

/** Golden-ratio spacing cannot fall into step with the beats. In order, the probes read memory faster. */
const probeShares = Float64Array.from({ length: probes }, (_, probe) => (probe * 0.618034) % 1).sort();
const probeIndex = (probe: number, length: number): number => (probeShares[probe] * length) | 0;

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
  const stuck = equalRuns(samples, Math.ceil((stuckMs * rateHz) / 1000));
  const damage = stuck.map((run): Damage => ({ ...run, fault: "flat" }));
  const shortest = Math.max(3, Math.round((clippedMs * rateHz) / 1000));
  if (!kernels.lingers([samples], samples.length, shortest, low, high)) return damage;
  const tops = equalRuns(samples, shortest, { low, high });
  if (tops.length === 0) return damage;
  const resting = middleValue(
    Array.from({ length: probes }, (_, i) => samples[probeIndex(i, samples.length)]),
  );
  const steep = Math.max(0.04 * (high - low), Math.min(8 * smallestStep(samples), 0.25 * (high - low)));
  for (const { from, to } of tops) {
    const limit = samples[from];
    const reach = Math.max(Math.ceil((to - from) / 2), Math.round(0.004 * rateHz));
    const fall = Math.min(Math.abs(limit - samples[from - reach]), Math.abs(limit - samples[to + reach]));
    if (fall > steep && Math.abs(limit - resting) > 0.1 * (high - low))
      damage.push({ from, to, fault: "clipped" });
  }
  return damage;
}

/** Looks at one lead by itself for gaps, stuck stretches and clipping. */
export function inspectLead({ name, samplesMv }: Lead, rateHz: number): InspectedLead {
  const { low, high, isWhole } = extremesOf(samplesMv);
  if (isWhole) {
    const damage = findPlateaus(samplesMv, rateHz, low, high);
    return { name, samplesMv, rangeMv: high - low, bridgedSamples: 0, damage };
  }
  const bridged = bridgeGaps(samplesMv, rateHz);
  const whole = extremesOf(bridged.samplesMv);
  const lost = bridged.damage.reduce((count, { from, to }) => count + to - from + 1, bridged.bridgedSamples);
  return {
    ...bridged,
    name,
    rangeMv: whole.high - whole.low,
    damage: [...bridged.damage, ...findPlateaus(bridged.samplesMv, rateHz, whole.low, whole.high)],
    fault: lost === samplesMv.length || bridged.bridgedSamples > samplesMv.length / 2 ? "missing" : undefined,
  };
}

const probed = new Float64Array(probes);

/** The next call overwrites them. */
function bends(samples: Float64Array, rateHz: number, lagMs: number): Float64Array {
  const lag = Math.max(1, Math.round((lagMs * rateHz) / 1000));
  if (samples.length <= 2 * lag) return probed.fill(0);
  for (let probe = 0; probe < probes; probe++) {
    const i = lag + probeIndex(probe, samples.length - 2 * lag);
    probed[probe] = Math.abs(samples[i - lag] - 2 * samples[i] + samples[i + lag]);
  }
  return probed;
}

/** The median size of the second difference across `lagMs`: the noise, since sharp waves fill under half the time. */
export function roughness(samples: Float64Array, rateHz: number, lagMs: number): number {
  return middleValue(bends(samples, rateHz, lagMs)) || 0;
}

/** Compares the roughness with a limit, without the cost of finding it. */
export function isRougherThan(
  samples: Float64Array,
  rateHz: number,
  lagMs: number,
  limitMv: number,
): boolean {
  let over = 0;
  const sizes = bends(samples, rateHz, lagMs);
  for (let probe = 0; probe < probes; probe++) over += Number(sizes[probe] > limitMv);
  return over > probes / 2;
}
