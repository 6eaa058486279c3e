export interface MatMatrix {
  kind: "matrix";
  dimensions: number[];
  /** By index in MATLAB's order, down the columns. Values stay in the file's bytes until they are asked for. */
  at(index: number): number;
}

export type MatValue =
  | MatMatrix
  | { kind: "text"; rows: string[] }
  | { kind: "cell"; items: MatValue[] }
  | { kind: "struct"; items: MatFields[] }
  /** Sparse, complex, objects and functions. */
  | { kind: "other"; isObject?: boolean };

export type MatFields = Map<string, MatValue>;

type NumberAt = (view: DataView, at: number, littleEndian: boolean) => number;

/** By MAT-file data type. */
const numberTypes = new Map<number, [bytes: number, read: NumberAt]>([
  [1, [1, (view, at) => view.getInt8(at)]],
  [2, [1, (view, at) => view.getUint8(at)]],
  [3, [2, (view, at, little) => view.getInt16(at, little)]],
  [4, [2, (view, at, little) => view.getUint16(at, little)]],
  [5, [4, (view, at, little) => view.getInt32(at, little)]],
  [6, [4, (view, at, little) => view.getUint32(at, little)]],
  [7, [4, (view, at, little) => view.getFloat32(at, little)]],
  [9, [8, (view, at, little) => view.getFloat64(at, little)]],
  [12, [8, (view, at, little) => Number(view.getBigInt64(at, little))]],
  [13, [8, (view, at, little) => Number(view.getBigUint64(at, little))]],
  [17, [2, (view, at, little) => view.getUint16(at, little)]],
  [18, [4, (view, at, little) => view.getUint32(at, little)]],
]);

/** The numbers in some bytes, or undefined if the type is not one of numbers. */
export function numbersIn(
  bytes: Buffer,
  type: number,
  littleEndian: boolean,
): { count: number; width: number; at(index: number): number } | undefined {
  const [width, read] = numberTypes.get(type) ?? [];
  if (!width || !read) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    count: Math.floor(bytes.length / width),
    width,
    at: (index) => read(view, index * width, littleEndian),
  };
}

export function countOf(dimensions: number[]): number {
  return dimensions.reduce((product, size) => product * size, 1);
}

/** The rows of a character matrix. Only short text is kept: names and units are all that is needed. */
export function textOf([rows, ...others]: number[], codeAt: (index: number) => number): MatValue {
  const columns = countOf(others);
  if (rows * Math.max(columns, 1) > 2 ** 16) return { kind: "other" };
  const line = (row: number): string =>
    Array.from({ length: columns }, (_, column) =>
      String.fromCharCode(codeAt(row + column * rows) || 32),
    ).join("");
  return { kind: "text", rows: Array.from({ length: columns && rows }, (_, row) => line(row).trim()) };
}
