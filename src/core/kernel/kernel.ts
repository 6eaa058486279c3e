/** Calls the functions of assembly/vectors.ts on arrays, wherever those lie. */
import { wasmBytes } from "./vectors.wasm.generated.js";
import { createSpace, firstFree, roomFor, workspace, type Space } from "./workspace.js";

type Doubles = Float64Array;
/** A kernel may read any list of numbers, since it gets a copy. */
type Readable = ArrayLike<number>;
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

/** The most doubles that copies of some arrays could take. */
function roomForAll(arrays: Readable[]): number {
  let room = 0;
  for (let at = 0; at < arrays.length; at++) room += roomFor(arrays[at].length);
  return room;
}

const addresses = [0, 0, 0, 0];

/**
 * Arrays that lie outside the workspace are copied in, and those from number `firstWritten` on are copied back. Most
 * kernels write one value past an array of odd length, so an array that they write must be a whole one.
 */
function kernel<Arrays extends Readable[], Numbers extends number[]>(
  name: string,
  firstWritten: number,
  { spoilsInput = false } = {},
): (arrays: Arrays, ...numbers: Numbers) => number {
  let usual: Functions[string] | undefined;
  // The numbers are named one by one, since spreading them would cost more than many a kernel does.
  function call(arrays: Doubles[], a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0): number {
    let space = workspace();
    let free = firstFree();
    let run = (usual ??= functionsOf(space)[name]);
    const room = roomForAll(arrays);
    if (free + room > space.doubles.length) {
      if (!overflow || overflow.doubles.length < room) overflow = createSpace(8 * room);
      [space, free, run] = [overflow, 0, functionsOf(overflow)[name]];
    }
    let copied = 0;
    for (let at = 0; at < arrays.length; at++) {
      const array = arrays[at];
      if (!spoilsInput && array.buffer === space.buffer) addresses[at] = array.byteOffset | 0;
      else {
        space.doubles.set(array, free);
        addresses[at] = 8 * free;
        free += roomFor(array.length);
        copied |= 1 << at;
      }
    }
    const p = addresses[0],
      q = addresses[1],
      r = addresses[2],
      s = addresses[3];
    let result: number;
    if (arrays.length === 1) result = run(p, a, b, c, d, e, f, g, h);
    else if (arrays.length === 2) result = run(p, q, a, b, c, d, e, f, g, h);
    else if (arrays.length === 3) result = run(p, q, r, a, b, c, d, e, f, g, h);
    else result = run(p, q, r, s, a, b, c, d, e, f, g, h);
    for (let at = firstWritten; at < arrays.length; at++) {
      const from = addresses[at] / 8;
      if (copied & (1 << at)) arrays[at].set(space.doubles.subarray(from, from + arrays[at].length));
    }
    return result;
  }
  return call as unknown as (arrays: Arrays, ...numbers: Numbers) => number;
}

type OfCuts = [count: number, cutCount: number, from: number, length: number];

/**
 * `count` is the length of the first array, whose end values hold beyond its ends, or else that of each of its rows,
 * which lie as in `rowsOf`.
 */
export const kernels = {
  /** The least and greatest value apart from NaN, and the sum of all. */
  summarise: kernel<[values: Doubles, result: Doubles], [count: number]>("summarise", 1),
  /** The value at an index of the sorted values, none of which may be NaN. */
  rank: kernel<[values: Readable], [count: number, rank: number]>("rank", 1, { spoilsInput: true }),
  /** 1 if, of every `step`th value, one is either of two given and has an equal neighbour; else 0. */
  lingers: kernel<[values: Doubles], [count: number, step: number, one: number, other: number]>("lingers", 1),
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
  /** At every `step`th sample, the difference across `gap` samples of means over `width` samples. */
  humFreeSlope: kernel<
    [samples: Doubles, slope: Doubles],
    [count: number, step: number, gap: number, width: number]
  >("humFreeSlope", 1),
  /** Adds the square of what is left of a slope without the mean of its values `reach` away, and keeps the largest. */
  addFastPower: kernel<[slope: Doubles, power: Doubles, largest: Doubles], [count: number, reach: number]>(
    "addFastPower",
    1,
  ),
  /** The mean of the baseline-corrected beats, into zeros. */
  averageLead: kernel<[samples: Doubles, cuts: Doubles, mean: Doubles], OfCuts>("averageLead", 2),
  /** The same without the highest and lowest value at each sample. `lines` is room for six doubles a cut. */
  trimLead: kernel<[samples: Doubles, cuts: Doubles, mean: Doubles, lines: Doubles], OfCuts>("trimLead", 2),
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
  /** For each row of `count` samples, a row of its values at `steps` fractional indices, by linear interpolation. */
  sampleAt: kernel<
    [samples: Doubles, positions: Doubles, values: Doubles],
    [count: number, rows: number, steps: number]
  >("sampleAt", 2),
  /** Of each of two or more columns: its deviations from its mean at unit length, its SD, and its largest magnitude. */
  standardise: kernel<
    [values: Doubles, units: Doubles, spreads: Doubles, largest: Doubles],
    [rows: number, columns: number]
  >("standardise", 1),
  /** Keeps a square of correlations within −1 and 1, with ones on its diagonal, whatever rounding has done. */
  boundCorrelations: kernel<[cells: Doubles], [size: number]>("boundCorrelations", 0),
  /** What `summarise` gives, and then how many values reach each of four bounds. */
  outline: kernel<[values: Readable, result: Doubles], [count: number, ...bounds: number[]]>("outline", 1),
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
  /**
   * Slides a template of `rows` by `length` values along rows of `count` values, which are zero beyond their ends.
   * For each start it tries `lags` places from there on, and gives a row of the sums of products with the template,
   * and then a row of the sums of squares under it.
   */
  slide: kernel<
    [values: Doubles, template: Doubles, starts: Readable, sums: Doubles],
    [count: number, rows: number, length: number, startCount: number, lags: number]
  >("slide", 3),
  /** The mean of such blocks of `rows` by `length` values, into zeros. */
  averageBlocks: kernel<
    [values: Doubles, starts: Readable, mean: Doubles],
    [count: number, rows: number, length: number, startCount: number]
  >("averageBlocks", 2),
};
