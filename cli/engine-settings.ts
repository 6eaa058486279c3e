import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** The optimising compiler starts later and does less, and each thread collects its own garbage, less often. */
const sparingFlags = [
  "--interrupt-budget=250000",
  "--max-inlined-bytecode-size-cumulative=120",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
  "--no-parallel-scavenge",
  "--semi-space-growth-factor=16",
];

/**
 * Node 20 has only one optimising compiler, and by default it takes a third of an analysis's processor time, again in
 * every thread. That is wasted, since the loops that matter are in WebAssembly. Later versions have a quicker compiler,
 * and other flags.
 */
export function spareTheCompiler(): void {
  if (process.versions.node.startsWith("20.")) for (const flag of sparingFlags) setFlagsFromString(flag);
}

/** The heap may otherwise grow to several times what is in use. Preventing that takes time, so small studies do not. */
export function keepHeapSmall(subjectCount: number): void {
  if (subjectCount <= 10_000) return;
  setFlagsFromString("--heap-growing-percent=15");
  // loaders/analysis/shelf.ts calls the collector if it can.
  setFlagsFromString("--expose-gc");
  globalThis.gc ??= runInNewContext("gc");
}
