/**
 * Takes several subjects through each step together. One subject's code is more than the processor's caches hold, so
 * a step that follows itself runs up to twice as fast.
 */

/** Work that yields between its steps. */
export type Steps<T> = Generator<undefined, T, undefined>;

const groupSize = 16;
/** A work with a longer step is finished at once. It would gain nothing by waiting, and may hold much memory. */
const slowStepMs = 5;

/** Gives each work's result, with its index, as soon as it ends. */
export function* inLockstep<T>(works: Steps<T>[]): Generator<[index: number, result: T]> {
  for (let from = 0; from < works.length; from += groupSize) {
    const waiting = [...works.keys()].slice(from, from + groupSize);
    for (let at; (at = waiting.shift()) !== undefined;) {
      const slowAt = performance.now() + slowStepMs;
      let step = works[at].next();
      while (!step.done && performance.now() > slowAt) step = works[at].next();
      if (step.done) yield [at, step.value];
      else waiting.push(at);
    }
  }
}

export function resultsOf<T>(works: Steps<T>[]): T[] {
  const results: T[] = [];
  for (const [at, result] of inLockstep(works)) results[at] = result;
  return results;
}
