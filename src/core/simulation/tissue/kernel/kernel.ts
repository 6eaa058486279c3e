import { wasmBytes } from "./monodomain.wasm.generated.js";

/** The functions of assembly/monodomain.ts, which describes them. Addresses are in bytes. */
export interface Kernel {
  configure(
    rows: number,
    columns: number,
    cells: number,
    records: number,
    flags: number,
    rectifier: number,
  ): void;
  react(
    field: number,
    fromRow: number,
    toRow: number,
    flag: number,
    table: number,
    gTo: number,
    dtMs: number,
    scratch: number,
  ): void;
  stimulate(field: number, fromRow: number, toRow: number, riseMv: number): void;
  diffuse(
    source: number,
    target: number,
    fromRow: number,
    toRow: number,
    across: number,
    along: number,
    diagonal: number,
  ): void;
  beginBeat(field: number, fromRow: number, toRow: number): void;
  flagUpstrokes(field: number, fromRow: number, toRow: number, timeMs: number, holdMs: number): void;
  trackUpstroke(field: number, fromRow: number, toRow: number, timeMs: number, dtMs: number): void;
  trackDownstroke(field: number, fromRow: number, toRow: number, timeMs: number, searching: boolean): void;
  refreshCalcium(fromRow: number, toRow: number): void;
  refreshMonovalent(fromRow: number, toRow: number): void;
  shakeSlowGates(
    field: number,
    row: number,
    table: number,
    keyA: number,
    keyB: number,
    scratch: number,
  ): void;
  sumLeads(
    field: number,
    fromRow: number,
    toRow: number,
    weights: number,
    weighted: number,
    groups: number,
    levelMv: number,
    sums: number,
  ): void;
}

const pageBytes = 65536;
let compiled: WebAssembly.Module | undefined;

export function createMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / pageBytes);
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

/** Each thread needs its own instance on the slab's memory. */
export function instantiateKernel(memory: WebAssembly.Memory): Kernel {
  compiled ??= new WebAssembly.Module(wasmBytes);
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel;
}
