/** A seeded stream of random numbers, the same in Node and in the browser. */
export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** Uniform on the integers from 0 up to but not including `count`. */
  integer(count: number): number;
  normal(mean?: number, sd?: number): number;
  /** A copy in random order. */
  shuffled<T>(items: ArrayLike<T>): T[];
}

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/**
 * The xoshiro128** generator (Blackman and Vigna). Each `stream` of a seed is its own sequence, so parts of a
 * job can draw in any order or on any thread.
 */
export function createRandom(seed: number, stream = 0): Random {
  const state = Int32Array.from([1, 2, 3, 4], (word) =>
    scramble(scramble(seed + Math.imul(word, 0x9e3779b9)) + scramble(Math.imul(stream, 4) + word)),
  );
  let spareNormal: number | undefined;

  function uniform(): number {
    const scaled = Math.imul(state[1], 5);
    const bits = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return (bits >>> 0) / 2 ** 32;
  }

  function integer(count: number): number {
    return Math.floor(uniform() * count);
  }

  // Marsaglia's polar method makes two values at a time.
  function normal(mean = 0, sd = 1): number {
    let value = spareNormal;
    spareNormal = undefined;
    while (value === undefined) {
      const x = 2 * uniform() - 1;
      const y = 2 * uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      value = x * factor;
      spareNormal = y * factor;
    }
    return mean + sd * value;
  }

  function shuffled<T>(items: ArrayLike<T>): T[] {
    const copy = Array.from(items);
    for (let last = copy.length - 1; last > 0; last--) {
      const other = integer(last + 1);
      const item = copy[last];
      copy[last] = copy[other];
      copy[other] = item;
    }
    return copy;
  }

  return { uniform, integer, normal, shuffled };
}
