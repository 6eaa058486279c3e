/**
 * Takes several subjects through each step together. One subject's code is more than the processor's caches hold, so
 * a step that follows itself runs up to twice as fast.
 */

/** Work that yields between its steps. The first step is the one that may load much into memory. */
export type Steps<T> = Generator<undefined, T, undefined>;

/** So short a time cannot fill much memory, whatever the files are. */
const admissionMs = 4;

export function inLockstep<T>(works: Steps<T>[]): T[] {
  const results: T[] = [];
  function goesOn(at: number): boolean {
    const step = works[at].next();
    if (step.done) results[at] = step.value;
    return !step.done;
  }
  for (let next = 0; next < works.length;) {
    let group: number[] = [];
    const closesAt = performance.now() + admissionMs;
    do if (goesOn(next)) group.push(next);
    while (++next < works.length && performance.now() < closesAt);
    while (group.length > 0) group = group.filter(goesOn);
  }
  return results;
}
