type NumberAt = (view: DataView, at: number, littleEndian: boolean) => number;

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * (1 << exponent) : 2 * fraction) * 2 ** -25;
}

/** By NumPy's names: a kind and a number of bytes. */
const readers = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
} satisfies Record<string, NumberAt>;

export type NumberType = keyof typeof readers;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(readers, name);
}

export function numbersFrom(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Float64Array {
  const [width, read] = [Number(type[1]), readers[type] as NumberAt];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(bytes.length / width);
  for (let i = 0; i < values.length; i++) values[i] = read(view, i * width, littleEndian);
  return values;
}
