/** The Huffman coding of SCP-ECG (EN 1064, section 2). */

interface Code {
  /** The bits after the prefix that hold the value itself, or 0 if the prefix stands for `value`. */
  valueBits: number;
  value: number;
  /** Whether `value` is the number of the table to go on with. */
  isSwitch: boolean;
}

/** Codes by their prefix, read as a number with a 1 before its first bit. */
export type HuffmanTable = Map<number, Code>;

const defaultTableNumber = 19999;
const codeBytes = 9;
const longestPrefix = 32;

/** 0 is "0", and 1 to 8 are that many ones, a zero and the sign. Any other value follows in 8 or 16 bits. */
function defaultTable(): HuffmanTable {
  const table: HuffmanTable = new Map();
  const add = (prefix: string, value: number, valueBits = 0): unknown =>
    table.set(parseInt(`1${prefix}`, 2), { value, valueBits, isSwitch: false });
  add("0", 0);
  for (let size = 1; size <= 8; size++) {
    add(`${"1".repeat(size)}00`, size);
    add(`${"1".repeat(size)}01`, -size);
  }
  add("1111111110", 0, 8);
  add("1111111111", 0, 16);
  return table;
}

/** The tables of section 2, or undefined if it is damaged. */
export function parseTables(section: Buffer): HuffmanTable[] | undefined {
  if (section.length < 2) return undefined;
  const count = section.readUInt16LE(0);
  if (count === defaultTableNumber) return [defaultTable()];
  const tables: HuffmanTable[] = [];
  for (let at = 2; tables.length < count;) {
    const end = at + 2 > section.length ? Infinity : at + 2 + codeBytes * section.readUInt16LE(at);
    if (end > section.length) return undefined;
    const table: HuffmanTable = new Map();
    for (at += 2; at < end; at += codeBytes) {
      const [prefixBits, allBits, mode] = section.subarray(at);
      if (prefixBits > longestPrefix || allBits < prefixBits || allBits > prefixBits + 32) return undefined;
      // The first bit of a prefix is stored lowest.
      const stored = section.readUInt32LE(at + 5);
      let prefix = 1;
      for (let bit = 0; bit < prefixBits; bit++) prefix = 2 * prefix + ((stored >>> bit) & 1);
      table.set(prefix, {
        valueBits: allBits - prefixBits,
        value: section.readInt16LE(at + 3),
        isSwitch: mode === 0,
      });
    }
    tables.push(table);
  }
  return count > 0 ? tables : undefined;
}

/** Up to `count` values. There are fewer if the bits run out or fit no code. */
export function decodeHuffman(bytes: Buffer, tables: HuffmanTable[], count: number): Int32Array {
  const bitCount = 8 * bytes.length;
  const values = new Int32Array(Math.min(count, bitCount));
  const bitAt = (bit: number): number => (bytes[bit >> 3] >> (7 - (bit & 7))) & 1;
  let table: HuffmanTable | undefined = tables[0];
  let [done, bit, prefix] = [0, 0, 1];
  while (table && done < count && bit < bitCount && prefix < 2 ** longestPrefix) {
    prefix = 2 * prefix + bitAt(bit++);
    const code: Code | undefined = table.get(prefix);
    if (!code) continue;
    prefix = 1;
    if (code.isSwitch) table = tables[code.value - 1];
    else if (bit + code.valueBits > bitCount) break;
    else {
      let value = code.valueBits ? -bitAt(bit++) : code.value;
      for (let rest = code.valueBits - 1; rest > 0; rest--) value = 2 * value + bitAt(bit++);
      values[done++] = value;
    }
  }
  return values.subarray(0, done);
}
