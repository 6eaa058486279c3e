/**
 * Memory for arrays that are needed only while one recording is analysed. A new typed array costs more than a pass
 * over it, and the kernels read these arrays where they lie.
 */

const pageBytes = 65536;
/** Only the pages that are used take memory. */
const workspaceBytes = 2 ** 25;
/** Each level of `inWorkspace` leaves room for those inside it, and all leave room for copies of other arrays. */
const mostHeldBytes = (depth: number): number => Math.min(depth, 5) * 2 ** 22;

export interface Space {
  memory: WebAssembly.Memory;
  buffer: ArrayBuffer;
  doubles: Float64Array;
}

export function createSpace(bytes: number): Space {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / pageBytes) });
  return { memory, buffer: memory.buffer, doubles: new Float64Array(memory.buffer) };
}

let space: Space | undefined;
let depth = 0;
/** The first doubles are those of `answers`. */
const answerLength = 8;
let held = answerLength;
let answer: Float64Array | undefined;

export const workspace = (): Space => (space ??= createSpace(workspaceBytes));

/** Room for the few numbers that a kernel gives. Read them at once. */
export const answers = (): Float64Array => (answer ??= workspace().doubles.subarray(0, answerLength));

/** The index of the first double that no array holds. */
export const firstFree = (): number => held;

/** The kernels write two values at a time, so each array has room for an even number. */
export const roomFor = (length: number): number => length + (length & 1);

/**
 * Runs `work`, and then takes back every array that `scratch` and `scratchRows` gave it. So its result must hold
 * none of them, and it must not run an analyst's code.
 */
export function inWorkspace<T>(work: () => T): T {
  const before = held;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    held = before;
  }
}

/** Zeros that last until the innermost `inWorkspace` ends. Outside one, or when it is full, they are an ordinary array. */
export function scratch(length: number): Float64Array {
  if (depth === 0 || 8 * (held + length) > mostHeldBytes(depth)) return new Float64Array(length);
  const from = held;
  held += roomFor(length);
  return new Float64Array(workspace().buffer, 8 * from, length).fill(0);
}

export function scratchCopy(values: ArrayLike<number>): Float64Array {
  const copy = scratch(values.length);
  copy.set(values);
  return copy;
}

/** Rows that share the bytes of one array, and lie `roomFor(length)` apart in it. */
export function rowsOf(all: Float64Array, count: number, length: number): Float64Array[] {
  const { byteOffset } = all;
  const buffer = all.buffer as ArrayBuffer;
  const rows: Float64Array[] = [];
  for (let row = 0; row < count; row++)
    rows.push(new Float64Array(buffer, byteOffset + 8 * row * roomFor(length), length));
  return rows;
}

export function scratchRows(count: number, length: number): Float64Array[] {
  return rowsOf(scratch(count * roomFor(length)), count, length);
}
