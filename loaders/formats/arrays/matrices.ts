/** Arrays of HDF5 and NumPy files as matrices that are read in pieces, so that the MATLAB reader's rules serve all. */
import { limits } from "../../text/limits.js";
import { recordingOf } from "../matlab/recording.js";
import type { MatFields, MatValue } from "../matlab/values.js";
import type { ReadContext, StoredRecording } from "../types.js";

/** Numbers in a file, with the last index running fastest. */
export interface StoredArray {
  shape: number[];
  read(start: number[], count: number[]): Float64Array;
}

const pieceValues = 2 ** 20;

/** The matrices of one file. They keep what they have read until a `read` of the recording ends. */
export class Matrices {
  private readonly kept: Map<number, Float64Array>[] = [];

  constructor(private readonly context: ReadContext) {}

  /** `isColumnMajor` says that the array's first index is the column, as in MATLAB and Fortran. */
  of({ shape, read }: StoredArray, isColumnMajor: boolean): MatValue {
    const axes = shape.length > 2 ? [...shape.keys()].filter((axis) => shape[axis] !== 1) : [...shape.keys()];
    if (axes.length > 2) return { kind: "other" };
    const [slow = 1, fast = 1] = axes.map((axis) => shape[axis]);
    // A piece is a stretch of the long side, which is time, with all of the short one.
    const isSlowLong = slow >= fast;
    const [long, short] = isSlowLong ? [slow, fast] : [fast, slow];
    if (short > pieceValues) return { kind: "other" };
    const longAxis = axes[isSlowLong ? 0 : 1];
    const pieceLength = Math.floor(pieceValues / short);
    const pieces = new Map<number, Float64Array>();
    this.kept.push(pieces);

    function load(first: number): Float64Array {
      if (pieces.size * pieceValues > limits.valuesPerRead) pieces.clear();
      const start = shape.map((_, axis) => (axis === longAxis ? first : 0));
      const count = shape.map((size, axis) =>
        axis === longAxis ? Math.min(pieceLength, long - first) : size,
      );
      const values = read(start, count);
      pieces.set(first, values);
      return values;
    }
    function valueAt(along: number, across: number): number {
      const first = along - (along % pieceLength);
      const values = pieces.get(first) ?? load(first);
      return values[
        isSlowLong ? (along - first) * short + across : (across * values.length) / short + along - first
      ];
    }
    const rows = isColumnMajor ? fast : slow;
    const areRowsLong = isSlowLong !== isColumnMajor;
    return {
      kind: "matrix",
      dimensions: [rows, isColumnMajor ? slow : fast],
      at(index) {
        const column = Math.floor(index / rows);
        return areRowsLong ? valueAt(index - column * rows, column) : valueAt(column, index - column * rows);
      },
    };
  }

  /** The recording among variables that hold these matrices. */
  recording(variables: MatFields, format: string, variable = this.context.options.variable): StoredRecording {
    const context = { ...this.context, options: { ...this.context.options, variable } };
    const stored = recordingOf(context, variables);
    const read: StoredRecording["read"] = (selections, from, to) => {
      const samples = stored.read(selections, from, to);
      for (const pieces of this.kept) if (pieces.size > 1) pieces.clear();
      return samples;
    };
    return { ...stored, format, read };
  }
}
