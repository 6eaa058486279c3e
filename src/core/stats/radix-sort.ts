const digitBits = 11;
const digitMask = (1 << digitBits) - 1;

/** Deals the pairs of words by one digit of one word. Flipping a negative number's bits puts it in order. */
function deal(from: Int32Array, to: Int32Array, word: number, shift: number): void {
  const signBit = word === 1 ? 1 << 31 : 0;
  const digitAt = (at: number): number =>
    ((from[at + word] ^ ((from[at + 1] >> 31) | signBit)) >>> shift) & digitMask;
  const starts = new Int32Array(digitMask + 2);
  for (let at = 0; at < from.length; at += 2) starts[digitAt(at) + 1] += 2;
  for (let digit = 0; digit <= digitMask; digit++) starts[digit + 1] += starts[digit];
  for (let at = 0; at < from.length; at += 2) {
    const place = (starts[digitAt(at)] += 2) - 2;
    to[place] = from[at];
    to[place + 1] = from[at + 1];
  }
}

/** Sorts numbers other than NaN in place, in linear time. They must fill their buffer. */
export function radixSort(values: Float64Array): Float64Array {
  let [from, to]: Int32Array[] = [new Int32Array(values.buffer), new Int32Array(2 * values.length)];
  for (const word of [0, 1]) {
    for (let shift = 0; shift < 32; shift += digitBits) {
      deal(from, to, word, shift);
      [from, to] = [to, from];
    }
  }
  return values;
}
