/** A step on a small grid takes microseconds, far less than waking a thread, so threads spin first. */
const MOST_SPINS = 20_000;
/** On a busy machine spinning only holds up the thread that is awaited, so it dwindles while it keeps failing. */
const FEWEST_SPINS = 50;
const SLEEPS_BETWEEN_TRIALS = 64;
const ARRIVED = 0;
const SLEEPERS = 1;
/** In a cache line of its own, since every waiting thread polls it. */
const GENERATION = 16;

/** A function that returns once all `threadCount` threads have called theirs. It uses 128 bytes. */
export function createBarrier(buffer: ArrayBufferLike, address: number, threadCount: number): () => void {
  if (threadCount === 1) return () => {};
  const words = new Int32Array(buffer, address, 32);
  let spins = MOST_SPINS;
  let sleeps = 0;
  return () => {
    const generation = Atomics.load(words, GENERATION);
    if (Atomics.add(words, ARRIVED, 1) === threadCount - 1) {
      Atomics.store(words, ARRIVED, 0);
      Atomics.add(words, GENERATION, 1);
      if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, GENERATION);
      return;
    }
    for (let spin = 0; spin < spins; spin++) {
      if (Atomics.load(words, GENERATION) === generation) continue;
      spins = MOST_SPINS;
      return;
    }
    spins = ++sleeps % SLEEPS_BETWEEN_TRIALS === 0 ? MOST_SPINS : Math.max(FEWEST_SPINS, spins >> 1);
    Atomics.add(words, SLEEPERS, 1);
    while (Atomics.load(words, GENERATION) === generation) Atomics.wait(words, GENERATION, generation);
    Atomics.sub(words, SLEEPERS, 1);
  };
}
