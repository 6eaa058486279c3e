import { readBytes, withOpenFile } from "../../text/input-file.js";
import { fail, requireLength } from "../context.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { Matrices, type StoredArray } from "./matrices.js";
import { isNumberType, numbersFrom } from "./numbers.js";
import { isStack, recordNames, recordOf, withoutZeroEnds } from "./stacks.js";

const longestHeader = 2 ** 16;

function arrayIn(context: ReadContext): StoredArray & { isColumnMajor: boolean } {
  const { file } = context;
  requireLength(file, 12);
  const head = readBytes(file, 0, longestHeader);
  const dataOffset = head[6] === 1 ? 10 + head.readUInt16LE(8) : 12 + head.readUInt32LE(8);
  const header = head.toString("latin1", 10, dataOffset);
  const sizes = /['"]shape['"]: *\(([\d, L]{0,200})\)/.exec(header)?.[1];
  const order = /['"]fortran_order['"]: *(True|False)/.exec(header)?.[1];
  if (sizes === undefined || !order)
    fail(context, { cause: "the NumPy header is damaged", mend: "Save it again." });
  const [, byteOrder, type = ""] = /['"]descr['"]: *['"]([<>|=])(\w+)['"]/.exec(header) ?? [];
  // An array of objects is a pickle, which is a program.
  if (!isNumberType(type)) {
    fail(context, {
      cause: "the NumPy array holds objects, text, complex numbers or fields, not real numbers",
      mend: "Save the samples alone, as in numpy.save(path, samples.astype('float32')).",
    });
  }
  const isColumnMajor = order === "True";
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  if (isColumnMajor) shape.reverse();
  const width = Number(type[1]);
  const strideOf = (axis: number): number => shape.slice(axis + 1).reduce((all, size) => all * size, width);
  requireLength(file, dataOffset + strideOf(-1));

  function read(start: number[], count: number[]): Float64Array {
    const bytes = Buffer.alloc(count.reduce((all, size) => all * size, width));
    let filled = 0;
    withOpenFile(file, (fill) => {
      function visit(axis: number, position: number): void {
        const [stride, size] = [strideOf(axis), count[axis]];
        const isWhole = count.every((each, later) => later <= axis || each === shape[later]);
        if (isWhole) fill(bytes.subarray(filled, (filled += size * stride)), position + start[axis] * stride);
        else for (let i = 0; i < size; i++) visit(axis + 1, position + (start[axis] + i) * stride);
      }
      visit(0, dataOffset);
    });
    return numbersFrom(bytes, type as Parameters<typeof numbersFrom>[1], byteOrder !== ">");
  }
  return { shape, read, isColumnMajor };
}

/** The names of the records of a file that holds several. */
export function numpyRecords(context: ReadContext): string[] {
  const { shape, isColumnMajor } = arrayIn(context);
  return isStack(shape) && !isColumnMajor && shape[0] > 1 ? recordNames(shape[0]) : [];
}

/** A NumPy .npy file with one matrix, or a stack of them. It states neither unit, rate nor names. */
export function openNumpy(context: ReadContext): StoredRecording {
  const array = arrayIn(context);
  const { shape, isColumnMajor } = array;
  const isFromStack = isStack(shape) && !isColumnMajor;
  if (!isFromStack && shape.filter((size) => size > 1).length > 2) {
    fail(context, {
      cause: "the NumPy array is neither a matrix nor a stack of records in C order",
      mend: "Save numpy.ascontiguousarray(samples), with the records along the first index.",
    });
  }
  if (!isFromStack && context.record !== undefined)
    fail(context, { cause: "it holds one record only", mend: "Remove # and what follows." });
  const matrices = new Matrices(context);
  const matrix = matrices.of(isFromStack ? recordOf(context, array) : array, isColumnMajor);
  const stored = matrices.recording(new Map([["array", matrix]]), "NumPy", "array");
  return isFromStack ? withoutZeroEnds(stored) : stored;
}
