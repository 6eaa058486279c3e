import { setFlagsFromString } from "node:v8";

/**
 * Node 20 has only one optimising compiler, and by default it takes a third of an analysis's processor time, again in
 * every thread. The loops that matter are in WebAssembly, so it is told to start later and to inline less. Later
 * versions have a quicker compiler, and other flags.
 */
export function spareTheCompiler(): void {
  if (!process.versions.node.startsWith("20.")) return;
  setFlagsFromString("--interrupt-budget=250000");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=120");
}
