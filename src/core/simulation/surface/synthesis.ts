import type { Recording } from "../../signal/recording.js";
import { createRows } from "../../signal/series.js";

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
  /** With three strides of zeros at either end. */
  changes: Float64Array;
  /** How many samples the phase starts before its own instant. */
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
  const changes = new Float64Array(rates.length + 6 * stride);
  rates.forEach((value, index) => (changes[index + 3 * stride] = (total * value) / sum));
  return { changes, centre, stride };
}

/** Adds the phase at four knots in one pass, the first of them starting at sample `start`. */
function addFourKnots(
  samples: Float64Array,
  start: number,
  strengths: Float64Array,
  first: number,
  phase: Phase,
): void {
  const { changes, stride } = phase;
  const a = strengths[first];
  const b = strengths[first + 1];
  const c = strengths[first + 2];
  const d = strengths[first + 3];
  const end = Math.min(changes.length - 3 * stride, samples.length - start);
  for (let i = 0; i < end; i++) {
    // What happened before the recording began is already in its first sample.
    samples[start + i > 0 ? start + i : 0] +=
      a * changes[i + 3 * stride] + b * changes[i + 2 * stride] + c * changes[i + stride] + d * changes[i];
  }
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
  const { centre, stride } = phase;
  const firstKnot = Math.floor(Math.min(...atSamples) / stride) - 1;
  const knotCount = Math.floor(Math.max(...atSamples) / stride) + 3 - firstKnot;
  const strengths = new Float64Array(knotCount + 3);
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
    const row = transfer[lead];
    strengths.fill(0);
    for (let node = 0; node < row.length; node++) {
      const knot = knotOf[node];
      const weight = row[node];
      strengths[knot] += weight * shares[4 * node];
      strengths[knot + 1] += weight * shares[4 * node + 1];
      strengths[knot + 2] += weight * shares[4 * node + 2];
      strengths[knot + 3] += weight * shares[4 * node + 3];
    }
    for (let knot = 0; knot < knotCount; knot += 4) {
      addFourKnots(leads[lead], (firstKnot + knot) * stride - centre, strengths, knot, phase);
    }
  }
}

function accumulate(samples: Float64Array): void {
  for (let i = 0, sum = 0; i < samples.length; i++) samples[i] = sum += samples[i];
}

function addWave(leads: Float64Array[], { peakMv, timeMs, durationMs }: DipoleWave, stepMs: number): void {
  const first = Math.max(0, Math.ceil((timeMs - durationMs / 2) / stepMs));
  const end = Math.min(leads[0].length, Math.ceil((timeMs + durationMs / 2) / stepMs));
  const course = Array.from({ length: end - first }, (_, i) =>
    raisedCosine((first + i) * stepMs - timeMs, durationMs),
  );
  leads.forEach((samples, lead) => {
    for (let i = 0; i < course.length; i++) samples[first + i] += course[i] * peakMv[lead];
  });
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
  const leads = createRows(leadNames.length, Math.round(durationMs / stepMs));
  const inSamples = (timesMs: Float64Array): Float64Array => timesMs.map((timeMs) => timeMs / stepMs);
  for (const { activationMs, repolarisationMs } of beats) {
    addPhase(leads, transfer, inSamples(activationMs), rise);
    addPhase(leads, transfer, inSamples(repolarisationMs), fall);
  }
  leads.forEach(accumulate);
  for (const wave of waves) addWave(leads, wave, stepMs);
  return { rateHz, startMs: 0, leads: leadNames.map((name, lead) => ({ name, samplesMv: leads[lead] })) };
}
