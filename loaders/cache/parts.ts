/** Several runs of bytes as one: their number, their lengths, and then each at a multiple of eight. */

const aligned = (length: number): number => Math.ceil(length / 8) * 8;

export function joinParts(parts: Uint8Array[]): Uint8Array {
  let at = aligned(4 + 4 * parts.length);
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + aligned(length), at));
  const head = new DataView(bytes.buffer);
  head.setUint32(0, parts.length, true);
  parts.forEach((part, index) => {
    head.setUint32(4 + 4 * index, part.length, true);
    bytes.set(part, at);
    at += aligned(part.length);
  });
  return bytes;
}

/** The parts share the bytes. */
export function splitParts(bytes: Uint8Array): Uint8Array[] {
  const head = new DataView(bytes.buffer, bytes.byteOffset);
  const count = head.getUint32(0, true);
  const parts: Uint8Array[] = [];
  for (let at = aligned(4 + 4 * count); parts.length < count;) {
    const length = head.getUint32(4 + 4 * parts.length, true);
    parts.push(bytes.subarray(at, at + length));
    at += aligned(length);
  }
  return parts;
}
