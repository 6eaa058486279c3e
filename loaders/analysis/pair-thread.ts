/** What each thread of the all-pairs comparison does. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { openKernel, type Kernel } from "../../src/core/indices/vulnerability/kernel.js";
import type { SharedScan } from "../../src/core/indices/vulnerability/scan.js";
import { scheduleOf, type Schedule } from "../../src/core/indices/vulnerability/schedule.js";

export interface PairShare {
  shared: SharedScan;
  module: WebAssembly.Module;
  board: Int32Array;
  thread: number;
}

/** A thread looks at its events this often, so that it hears of a failure or an interruption. */
const turnMs = 100;

/** The schedule's counters, and then the numbers of tasks taken and finished. */
export function createBoard({ counterCount }: Schedule): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (counterCount + 2)));
}

/** Takes the next task until none is left, and returns once every thread has finished its own. */
export async function takeTasks(
  kernel: Kernel,
  { taskCount, counterCount, taskAt }: Schedule,
  board: Int32Array,
  signal?: AbortSignal,
): Promise<void> {
  const [taken, finished] = [counterCount, counterCount + 1];
  let turnAt = performance.now();

  async function takeTurn(): Promise<void> {
    await nextTurn();
    signal?.throwIfAborted();
    turnAt = performance.now();
  }

  async function reach(counter: number, count: number): Promise<void> {
    for (let now; (now = Atomics.load(board, counter)) < count;) {
      if (Atomics.wait(board, counter, now, turnMs) === "timed-out") await takeTurn();
    }
  }

  for (let index; (index = Atomics.add(board, taken, 1)) < taskCount;) {
    const { after, raises, run } = taskAt(index);
    for (const [counter, count] of after)
      if (Atomics.load(board, counter) < count) await reach(counter, count);
    run(kernel);
    for (const counter of [...raises, finished]) {
      Atomics.add(board, counter, 1);
      Atomics.notify(board, counter);
    }
    if (performance.now() - turnAt > turnMs) await takeTurn();
  }
  await reach(finished, taskCount);
}

export function joinScan({ shared, module, board, thread }: PairShare): Promise<void> {
  const kernel = openKernel(shared, thread, module);
  kernel.configure(...shared.settings);
  return takeTasks(kernel, scheduleOf(shared), board);
}
