/** A compact form for plain data with typed arrays: the length of a JSON text, that text, then the arrays. */

const arrayTypes = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
};
type ArrayTypeName = keyof typeof arrayTypes;
type TypedArray = InstanceType<(typeof arrayTypes)[ArrayTypeName]>;
type ArrayReference = [type: ArrayTypeName, offset: number, length: number, widen?: true];

/** Marks values that are stored in single precision, at half the size, and come back as a Float64Array. */
export class SinglePrecision {
  constructor(readonly values: Float64Array) {}
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
const aligned = (length: number): number => Math.ceil(length / 8) * 8;

/** Several times faster than `set`. */
function narrow(doubles: Float64Array, singles: Float32Array): void {
  for (let at = 0; at < doubles.length; at++) singles[at] = doubles[at];
}

export function pack(value: unknown): Uint8Array {
  const arrays: [array: TypedArray, type: ArrayTypeName, offset: number][] = [];
  let arrayBytes = 0;
  function store(array: TypedArray, type = array[Symbol.toStringTag]): [ArrayTypeName, number, number] {
    const offset = arrayBytes;
    arrays.push([array, type, offset]);
    arrayBytes += aligned(array.length * arrayTypes[type].BYTES_PER_ELEMENT);
    return [type, offset, array.length];
  }
  // Several times faster than a replacer. Only what holds a typed array, or a number that JSON lacks, is copied.
  function plain(item: unknown): unknown {
    if (typeof item === "number") return Number.isFinite(item) ? item : { "\0": String(item) };
    if (typeof item !== "object" || item === null) return item;
    if (item instanceof SinglePrecision)
      return { "\0": [...store(item.values as TypedArray, "Float32Array"), true] };
    if (ArrayBuffer.isView(item)) return { "\0": store(item as TypedArray) };
    if (Array.isArray(item)) return item.map(plain);
    const record = item as Record<string, unknown>;
    let copy: typeof record | undefined;
    for (const key of Object.keys(record)) {
      const child = record[key];
      const changed = plain(child);
      if (changed !== child) (copy ??= { ...record })[key] = changed;
    }
    return copy ?? record;
  }
  const json = JSON.stringify([plain(value)]);
  const text = encoder.encode(json);
  const start = aligned(4 + text.length);
  const bytes = new Uint8Array(start + arrayBytes);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  for (const [array, type, offset] of arrays) {
    const target = new arrayTypes[type](bytes.buffer, start + offset, array.length);
    if (array[Symbol.toStringTag] === type) target.set(array);
    else narrow(array as Float64Array, target as Float32Array);
  }
  return bytes;
}

/** Undoes `pack`. JSON has one kind of absence, so null comes back as undefined. */
export function unpack<T>(packed: Uint8Array, { sharesBytes = false } = {}): T {
  const bytes = packed.byteOffset % 8 === 0 ? packed : new Uint8Array(packed);
  const textLength = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const start = bytes.byteOffset + aligned(4 + textLength);

  // Several times faster than a reviver, which would be called for every number.
  function restore(item: object | null): unknown {
    if (item === null) return undefined;
    const record = item as Record<string, unknown>;
    const special = record["\0"] as string | ArrayReference | undefined;
    if (typeof special === "string") return Number(special);
    if (special) {
      const [type, offset, length, widen] = special;
      const array = new arrayTypes[type](bytes.buffer as ArrayBuffer, start + offset, length);
      // A copy, so that keeping one small array does not keep all the packed bytes.
      return widen ? new Float64Array(array) : sharesBytes ? array : array.slice();
    }
    for (const key of Array.isArray(item) ? item.keys() : Object.keys(item)) {
      const child = record[key];
      if (typeof child === "object") record[key] = restore(child);
    }
    return item;
  }
  const json = decoder.decode(bytes.subarray(4, 4 + textLength));
  return (restore(JSON.parse(json) as object) as [T])[0];
}
