/** Philips' XLI compression: for each lead, second differences packed by LZW with codes of 10 bits. */

const codeBits = 10;
const endCode = 2 ** codeBits - 1;
const chunkHeaderBytes = 8;

/** The bytes that the codes stand for, or undefined if a code is unknown or there are more than `mostBytes`. */
function expandLzw(packed: Buffer, mostBytes: number): Uint8Array | undefined {
  const bytes = new Uint8Array(mostBytes);
  // Each phrase is a stretch of what has been written already.
  const phrases: [start: number, length: number][] = [];
  let [written, previous] = [0, 0];
  for (let bit = 0; bit + codeBits <= 8 * packed.length; bit += codeBits) {
    const code = (packed.readUInt16BE(bit >> 3) >> (16 - codeBits - (bit & 7))) & endCode;
    if (code === endCode) break;
    if (previous && 256 + phrases.length < endCode) phrases.push([written - previous, previous + 1]);
    const [start, length] = code < 256 ? [0, 1] : (phrases[code - 256] ?? [0, Infinity]);
    if (written + length > mostBytes) return undefined;
    for (let i = 0; i < length; i++) bytes[written + i] = code < 256 ? code : bytes[start + i];
    written += previous = length;
  }
  return bytes.subarray(0, written);
}

/** The high bytes of all words come first. Two samples are followed by differences, which lag by one. */
function addUp(bytes: Uint8Array, firstDifference: number): Int16Array {
  const count = Math.ceil(bytes.length / 2);
  const samples = Int16Array.from({ length: count }, (_, i) => (bytes[i] << 8) | bytes[count + i]);
  for (let i = 2, difference = firstDifference; i < count; i++) {
    const next = samples[i] - 64;
    samples[i] = 2 * samples[i - 1] - samples[i - 2] - difference;
    difference = next;
  }
  return samples;
}

/** The stored values of the leads, as far as they are whole. */
export function expandXli(packed: Buffer, leadCount: number, mostSamples: number): Int16Array[] {
  const leads: Int16Array[] = [];
  for (let at = 0; leads.length < leadCount && at + chunkHeaderBytes <= packed.length;) {
    const end = at + chunkHeaderBytes + packed.readUInt32LE(at);
    const bytes =
      end <= packed.length && expandLzw(packed.subarray(at + chunkHeaderBytes, end), 2 * mostSamples);
    if (!bytes) break;
    leads.push(addUp(bytes, packed.readInt16LE(at + 6)));
    at = end;
  }
  return leads;
}

/** XLI stores III, aVR, aVL and aVF as what is left once they are predicted from I and II. */
export function restoreLimbLeads([one, two, three, right, left, foot]: Int16Array[]): void {
  for (let i = 0; i < one.length; i++) {
    three[i] = two[i] - one[i] - three[i];
    right[i] = -right[i] - ((one[i] + two[i]) >> 1);
    left[i] = ((one[i] - three[i]) >> 1) - left[i];
    foot[i] = ((two[i] + three[i]) >> 1) - foot[i];
  }
}
