/** One beat's T wave in mV: an array of samples for each lead. */
export type TWave = Float64Array[];

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function average(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The sample covariance, with n - 1. */
export function covariance(a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [average(a), average(b)];
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - meanA) * (b[i] - meanB);
  return sum / (a.length - 1);
}

export function variance(values: Float64Array): number {
  return covariance(values, values);
}

/** Adds `factor` times `source` to `target`. */
export function addTo(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export function weightedSum(arrays: Float64Array[], weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(arrays[0].length);
  arrays.forEach((array, index) => addTo(sum, array, weights[index]));
  return sum;
}

export function meanWave(waves: TWave[]): TWave {
  const weights = new Float64Array(waves.length).fill(1 / waves.length);
  return waves[0].map((_, lead) =>
    weightedSum(
      waves.map((wave) => wave[lead]),
      weights,
    ),
  );
}
