/** The vulnerability indices of a cohort, on as many threads as its size pays for. */
import { Worker } from "node:worker_threads";
import {
  compareOnThisThread,
  pairJob,
  type VulnerabilityOptions,
} from "../../src/core/indices/vulnerability/all-pairs.js";
import { kernelModule } from "../../src/core/indices/vulnerability/kernel.js";
import { prepareScan } from "../../src/core/indices/vulnerability/scan.js";
import { scheduleOf } from "../../src/core/indices/vulnerability/schedule.js";
import type { ComparedSubject, VulnerabilityIndices } from "../../src/core/indices/vulnerability/tally.js";
import { createBoard, takeTasks, type PairShare } from "./pair-thread.js";

export interface AllPairsOptions extends VulnerabilityOptions {
  /** The most threads to use, this one included. Default 1. */
  threads?: number;
}

/** Somewhat more work than could be done in the time that a worker takes to start. */
const pairsPerThread = 20e6;

function startWorker(): Worker {
  // A script's own flags, such as --input-type, would keep a worker from starting.
  return new Worker(new URL("pair-worker.js", import.meta.url), { execArgv: [] });
}

/** Gives exactly what `vulnerabilityIndices` gives, whatever the number of threads. */
export async function compareAllPairs(
  subjects: readonly ComparedSubject[],
  { alpha, threads = 1 }: AllPairsOptions = {},
): Promise<VulnerabilityIndices[]> {
  const job = pairJob(subjects, alpha);
  const used = Math.floor(Math.min(threads, (job.usable.length * job.controls.length) / pairsPerThread));
  if (!(used > 1)) return compareOnThisThread(job);

  // The workers load while this thread sets up, and no task waits for one that is still starting.
  const workers = Array.from({ length: used - 1 }, startWorker);
  const failure = new AbortController();
  for (const worker of workers) worker.on("error", (error) => failure.abort(error));
  try {
    const { shared, kernel, indices } = prepareScan(job, used);
    const schedule = scheduleOf(shared);
    const board = createBoard(schedule);
    workers.forEach((worker, at) => {
      worker.postMessage({ shared, board, module: kernelModule(), thread: at + 1 } satisfies PairShare);
    });
    await takeTasks(kernel, schedule, board, failure.signal);
    return indices();
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
