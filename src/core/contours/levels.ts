/** Contours at every multiple of `step` from `-count * step` to `count * step`. */
export interface Levels {
  step: number;
  count: number;
}

const mostSteps = 10;

/** The largest absolute value in any of the maps: as a `limit`, it puts them on one scale. */
export function largestMagnitude(...maps: ArrayLike<number>[]): number {
  let largest = 0;
  for (const map of maps) {
    for (let point = 0; point < map.length; point++) largest = Math.max(largest, Math.abs(map[point]));
  }
  return largest;
}

/** The finest step of 1, 2 or 5 times a power of ten that reaches `limit` in ten steps. */
export function contourLevels(limit: number): Levels {
  if (!(limit > 1e-12 && Number.isFinite(limit))) return { step: 1, count: 1 };
  const exponent = Math.floor(Math.log10(limit / mostSteps));
  const steps = [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`));
  const step = steps.find((step) => step * mostSteps >= limit) ?? Number(`1e${exponent + 1}`);
  return { step, count: Math.min(mostSteps, Math.ceil(limit / step)) };
}

/** The band that holds a value: 0 from zero up to one step, -1 just below zero. The outermost are open. */
export function bandOf(value: number, { step, count }: Levels): number {
  return Math.max(-count, Math.min(count - 1, Math.floor(value / step)));
}

/** The band of 0.1 that holds a correlation: 9 from 0.9 up to 1, -1 just below zero. */
export function correlationBand(r: number): number {
  // Compared as the ACM's areas are, since ten times an r just under 0.9 can round to 9.
  const band = Math.floor(r * 10);
  return Math.max(-10, Math.min(9, r < band / 10 ? band - 1 : band));
}
