import { createRandom, type Random } from "../../random.js";
import type { Recording } from "../../signal/recording.js";

const poolSize = 2 ** 16;
const runLength = 256;
let pool: Float64Array | undefined;

/**
 * Adds white noise in place. Drawing a normal value for every sample would cost more than the ECG itself, so
 * each run of samples is the sum of two runs from random places in one pool of such values.
 */
export function addWhiteNoise(samplesMv: Float64Array, sdMv: number, random: Random): void {
  if (!pool) {
    const source = createRandom(0);
    pool = new Float64Array(poolSize + runLength).map(() => source.normal());
  }
  const values = pool;
  const factor = sdMv / Math.SQRT2;
  for (let start = 0; start < samplesMv.length; start += runLength) {
    const first = random.integer(poolSize) - start;
    const second = random.integer(poolSize) - start;
    const end = Math.min(samplesMv.length, start + runLength);
    for (let i = start; i < end; i++) samplesMv[i] += factor * (values[first + i] - values[second + i]);
  }
}

/** Adds a sine wave in place, with a random amplitude and phase in each lead and the given RMS over leads. */
export function addWander(
  { rateHz, leads }: Recording,
  frequencyHz: number,
  rmsMv: number,
  random: Random,
): void {
  const stepRad = (2 * Math.PI * frequencyHz) / rateHz;
  const twiceCosine = 2 * Math.cos(stepRad);
  for (const { samplesMv } of leads) {
    let current = random.normal(0, rmsMv);
    let previous = current * Math.cos(stepRad) - random.normal(0, rmsMv) * Math.sin(stepRad);
    for (let i = 0; i < samplesMv.length; i++) {
      samplesMv[i] += current;
      const next = twiceCosine * current - previous;
      previous = current;
      current = next;
    }
  }
}
