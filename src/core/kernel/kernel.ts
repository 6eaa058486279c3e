/** Calls the functions of assembly/vectors.ts on arrays, wherever those lie. */
import { wasmBytes } from "./vectors.wasm.generated.js";
import { createSpace, firstFree, roomFor, workspace, type Space } from "./workspace.js";

type Doubles = Float64Array;
type Functions = Record<string, (...numbers: number[]) => number>;

let compiled: WebAssembly.Module | undefined;
const instances = new WeakMap<Space, Functions>();
/** For arrays that are too long to be copied into the workspace. */
let overflow: Space | undefined;

function functionsOf(space: Space): Functions {
  let functions = instances.get(space);
  if (!functions) {
    compiled ??= new WebAssembly.Module(wasmBytes);
    functions = new WebAssembly.Instance(compiled, { env: { memory: space.memory } }).exports as Functions;
    instances.set(space, functions);
  }
  return functions;
}

/** Copies in the arrays that lie elsewhere, and copies back those from number `firstWritten` on. */
function callOnCopies(name: string, firstWritten: number, arrays: Doubles[], numbers: number[]): number {
  let [space, free] = [workspace(), firstFree()];
  const needed = arrays.reduce((sum, { length }) => sum + roomFor(length), 0);
  if (free + needed > space.doubles.length) {
    if (!overflow || overflow.doubles.length < needed) overflow = createSpace(8 * needed);
    [space, free] = [overflow, 0];
  }
  const { doubles } = space;
  const addresses = arrays.map((array) => {
    if (array.buffer === doubles.buffer) return array.byteOffset;
    doubles.set(array, free);
    return 8 * ((free += roomFor(array.length)) - roomFor(array.length));
  });
  const result = functionsOf(space)[name](...addresses, ...numbers);
  for (let at = firstWritten; at < arrays.length; at++) {
    const from = addresses[at] / 8;
    if (arrays[at].buffer !== doubles.buffer)
      arrays[at].set(doubles.subarray(from, from + arrays[at].length));
  }
  return result;
}

/** Most kernels write one value past an array of odd length, so an array that they write must be a whole one. */
function kernel<Arrays extends Doubles[], Numbers extends number[]>(
  name: string,
  firstWritten: number,
): (arrays: Arrays, ...numbers: Numbers) => number {
  let run: Functions[string] | undefined;
  let buffer: ArrayBufferLike | undefined;
  const values: number[] = [];
  return (arrays, ...numbers) => {
    buffer ??= workspace().doubles.buffer;
    for (let at = 0; at < arrays.length; at++) {
      if (arrays[at].buffer !== buffer) return callOnCopies(name, firstWritten, arrays, numbers);
      values[at] = arrays[at].byteOffset;
    }
    for (let at = 0; at < numbers.length; at++) values[arrays.length + at] = numbers[at];
    return (run ??= functionsOf(workspace())[name])(...values);
  };
}

type OfCuts = [count: number, cutCount: number, from: number, length: number];

/** `count` is always the length of the first array, whose end values hold beyond its ends. */
export const kernels = {
  /** The least and greatest value apart from NaN, and the sum of all. */
  summarise: kernel<[values: Doubles, result: Doubles], [count: number]>("summarise", 1),
  movingAverage: kernel<[values: Doubles, result: Doubles], [count: number, reach: number]>(
    "movingAverage",
    1,
  ),
  /** Adds the squares of the first differences across `reach` values either side. */
  addChanges: kernel<[values: Doubles, squares: Doubles], [count: number, reach: number]>("addChanges", 1),
  /** Adds the squares of `length` second differences, of which the first is centred on `from`. */
  addBends: kernel<
    [values: Doubles, squares: Doubles],
    [count: number, reach: number, from: number, length: number]
  >("addBends", 1),
  /**
   * At every `step`th sample, the difference across `gap` samples of means over `width` samples. `totals` is room
   * for `count + gap + width` running sums.
   */
  humFreeSlope: kernel<
    [samples: Doubles, totals: Doubles, slope: Doubles],
    [count: number, step: number, gap: number, width: number]
  >("humFreeSlope", 2),
  /** Adds the square of what is left of a slope without the mean of its values `reach` away, and keeps the largest. */
  addFastPower: kernel<[slope: Doubles, power: Doubles, largest: Doubles], [count: number, reach: number]>(
    "addFastPower",
    1,
  ),
  /** The mean of the baseline-corrected beats, into zeros. */
  averageLead: kernel<[samples: Doubles, cuts: Doubles, mean: Doubles], OfCuts>("averageLead", 2),
  /** The same without the highest and lowest value at each sample. `low` and `high` are room for those. */
  trimLead: kernel<[samples: Doubles, cuts: Doubles, mean: Doubles, low: Doubles, high: Doubles], OfCuts>(
    "trimLead",
    2,
  ),
  /**
   * Each beat's squared distance from the mean beat, and then the mean's from zero, over `length` samples that lie
   * `stride` apart. `beats` is room for all those beats.
   */
  scatterLead: kernel<
    [samples: Doubles, cuts: Doubles, beats: Doubles, squares: Doubles],
    [...OfCuts, stride: number]
  >("scatterLead", 3),
  addScaled: kernel<[values: Doubles, sums: Doubles], [count: number, factor: number]>("addScaled", 1),
  addSquaresAbout: kernel<[values: Doubles, squares: Doubles], [count: number, level: number]>(
    "addSquaresAbout",
    1,
  ),
  /** Turns each sum of `terms` squares into their root mean square, divided by `divisor`. */
  takeRoots: kernel<[squares: Doubles], [count: number, terms: number, divisor: number]>("takeRoots", 0),
  /** Writes the values at `steps` fractional indices, by linear interpolation, from index `at` on. */
  sampleAt: kernel<
    [samples: Doubles, positions: Doubles, values: Doubles],
    [count: number, at: number, steps: number]
  >("sampleAt", 2),
  /** Of each of two or more columns: its deviations from its mean at unit length, its SD, and its largest magnitude. */
  standardise: kernel<
    [values: Doubles, units: Doubles, spreads: Doubles, largest: Doubles],
    [rows: number, columns: number]
  >("standardise", 1),
  /** Keeps a square of correlations within −1 and 1, with ones on its diagonal, whatever rounding has done. */
  boundCorrelations: kernel<[cells: Doubles], [size: number]>("boundCorrelations", 0),
  /** How many values are at least `least`. */
  countFrom: kernel<[values: Doubles], [count: number, least: number]>("countFrom", 1),
  /**
   * Converts one signal of some interleaved frames to mV, and returns the sum of its stored values. The first array
   * holds whole numbers of `bytes` bytes each.
   */
  convert: kernel<
    [stored: Doubles, samplesMv: Doubles],
    [
      bytes: number,
      start: number,
      frameLength: number,
      frames: number,
      perFrame: number,
      missing: number,
      zero: number,
      gain: number,
    ]
  >("convert", 1),
  /** A product of matrices that are stored row after row. The two steps say how `left` is stored, so it may be transposed. */
  multiply: kernel<
    [left: Doubles, right: Doubles, product: Doubles],
    [rows: number, terms: number, columns: number, rowStep: number, termStep: number]
  >("multiply", 2),
  /** The sum of products of two blocks of `rows` by `length` values. Each has its first index and its step from row to row. */
  overlap: kernel<
    [first: Doubles, second: Doubles],
    [
      rows: number,
      length: number,
      firstFrom: number,
      firstStep: number,
      secondFrom: number,
      secondStep: number,
    ]
  >("overlap", 2),
};
