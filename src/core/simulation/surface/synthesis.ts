import type { Recording } from "../../signal/recording.js";

/** The times of one beat at every node, on the recording's clock. */
export interface SourceBeat {
  activationMs: Float64Array;
  /** When the action potential falls fastest. */
  repolarisationMs: Float64Array;
}

/** A wave with a fixed pattern over the leads and a raised-cosine course, such as one atrium's part of P. */
export interface DipoleWave {
  peakMv: Float64Array;
  timeMs: number;
  durationMs: number;
}

/** One phase of the action potential, as its change from sample to sample. */
interface Phase {
  changes: Float64Array;
  /** The index in `changes` of the phase's own instant. */
  centre: number;
  /** The spacing, in samples, at which the phase is smooth enough to be interpolated. */
  stride: number;
}

function bell(timeMs: number, sdMs: number): number {
  return Math.exp(-0.5 * (timeMs / sdMs) ** 2);
}

function raisedCosine(timeMs: number, durationMs: number): number {
  return Math.abs(timeMs) < durationMs / 2 ? Math.cos((Math.PI * timeMs) / durationMs) ** 2 : 0;
}

/** How fast the action potential falls, up to a factor: a sloping plateau, then a phase 3 that ends sharply. */
export function fallRate(timeMs: number): number {
  return 0.72 * bell(timeMs - 4, 21) + 0.36 * bell(timeMs + 24, 30) + 0.11 * raisedCosine(timeMs + 100, 300);
}

/** The upstroke stands for a whole patch of wall, so it is slower than a cell's. */
export function riseRate(timeMs: number): number {
  return bell(timeMs, 4.5);
}

function samplePhase(
  rate: (timeMs: number) => number,
  { fromMs, toMs, knotMs, total }: { fromMs: number; toMs: number; knotMs: number; total: number },
  stepMs: number,
): Phase {
  const centre = Math.ceil(-fromMs / stepMs);
  const rates = Float64Array.from({ length: centre + Math.ceil(toMs / stepMs) + 1 }, (_, index) => {
    const endMs = (index - centre) * stepMs;
    return rate(endMs - stepMs) + 4 * rate(endMs - stepMs / 2) + rate(endMs);
  });
  const sum = rates.reduce((a, b) => a + b);
  const stride = Math.max(1, Math.floor(knotMs / stepMs));
  return { changes: rates.map((value) => (total * value) / sum), centre, stride };
}

/**
 * Adds one phase of every node to every lead. The phase of a node is a cubic interpolation between copies at
 * evenly spaced knots, so the long loop runs over a few knots and not over all nodes.
 */
function addPhase(
  leads: Float64Array[],
  transfer: Float64Array[],
  atSamples: Float64Array,
  phase: Phase,
): void {
  const { changes, centre, stride } = phase;
  const firstKnot = Math.floor(Math.min(...atSamples) / stride) - 1;
  const strengths = new Float64Array(Math.floor(Math.max(...atSamples) / stride) + 3 - firstKnot);
  const knotOf = new Int32Array(atSamples.length);
  const shares = new Float64Array(4 * atSamples.length);
  for (let node = 0; node < atSamples.length; node++) {
    const position = atSamples[node] / stride;
    const x = position - Math.floor(position);
    knotOf[node] = Math.floor(position) - 1 - firstKnot;
    shares[4 * node] = (-x * (x - 1) * (x - 2)) / 6;
    shares[4 * node + 1] = ((x + 1) * (x - 1) * (x - 2)) / 2;
    shares[4 * node + 2] = (-(x + 1) * x * (x - 2)) / 2;
    shares[4 * node + 3] = ((x + 1) * x * (x - 1)) / 6;
  }
  for (let lead = 0; lead < leads.length; lead++) {
    const samples = leads[lead];
    const row = transfer[lead];
    strengths.fill(0);
    for (let node = 0; node < row.length; node++) {
      for (let k = 0; k < 4; k++) strengths[knotOf[node] + k] += row[node] * shares[4 * node + k];
    }
    for (let knot = 0; knot < strengths.length; knot++) {
      const start = (firstKnot + knot) * stride - centre;
      const strength = strengths[knot];
      const end = Math.min(changes.length, samples.length - start);
      for (let i = Math.max(0, -start); i < end; i++) samples[start + i] += strength * changes[i];
      // What happened before the recording began is already in its first sample.
      for (let i = Math.min(changes.length, -start) - 1; i >= 0; i--) samples[0] += strength * changes[i];
    }
  }
}

function accumulate(samples: Float64Array): void {
  for (let i = 1; i < samples.length; i++) samples[i] += samples[i - 1];
}

function addWave(leads: Float64Array[], { peakMv, timeMs, durationMs }: DipoleWave, stepMs: number): void {
  const last = Math.min(leads[0].length - 1, (timeMs + durationMs / 2) / stepMs);
  for (let i = Math.max(0, Math.ceil((timeMs - durationMs / 2) / stepMs)); i <= last; i++) {
    const height = raisedCosine(i * stepMs - timeMs, durationMs);
    for (let lead = 0; lead < leads.length; lead++) leads[lead][i] += height * peakMv[lead];
  }
}

/** The noise-free ECG of a surface source whose nodes share one shape of action potential. */
export function synthesiseEcg(
  { leadNames, transfer }: { leadNames: string[]; transfer: Float64Array[] },
  { beats, waves = [] }: { beats: SourceBeat[]; waves?: DipoleWave[] },
  { rateHz, durationMs }: { rateHz: number; durationMs: number },
): Recording {
  const stepMs = 1000 / rateHz;
  const rise = samplePhase(riseRate, { fromMs: -20, toMs: 22, knotMs: 2, total: 1 }, stepMs);
  const fall = samplePhase(fallRate, { fromMs: -250, toMs: 100, knotMs: 8, total: -1 }, stepMs);
  const leads = leadNames.map(() => new Float64Array(Math.round(durationMs / stepMs)));
  const inSamples = (timesMs: Float64Array): Float64Array => timesMs.map((timeMs) => timeMs / stepMs);
  for (const { activationMs, repolarisationMs } of beats) {
    addPhase(leads, transfer, inSamples(activationMs), rise);
    addPhase(leads, transfer, inSamples(repolarisationMs), fall);
  }
  leads.forEach(accumulate);
  for (const wave of waves) addWave(leads, wave, stepMs);
  return { rateHz, startMs: 0, leads: leadNames.map((name, lead) => ({ name, samplesMv: leads[lead] })) };
}
