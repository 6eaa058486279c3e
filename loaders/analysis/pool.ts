/** The threads of one analysis. This thread is one of them, and the workers start only when there is enough to do. */
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Tinypool } from "tinypool";
import { settleSubjects, type Settled, type SubjectTask } from "./subject-task.js";

const largestBatch = 32;
/** This thread feeds the workers between its own batches, so it keeps those about this short. */
const ownBatchMs = 40;
/** A worker takes about this long to load and warm up, so it is not worth starting for less work. */
const workerStartMs = 600;
/** So many recordings take longer than that, whatever they are. */
const manyRecordings = 300;
/** With more threads, this one is kept busy by the workers' results. */
const mostThreadsToJoinIn = 8;

export interface Pool {
  /** Runs the tasks, and reports each outcome as it comes. */
  settle(tasks: SubjectTask[], report: (index: number, settled: Settled) => void): Promise<void>;
  threads: number;
  /** Calls an export of worker.js in a worker. */
  run<T>(name: string, input?: unknown): Promise<T>;
  /** Stops the workers, which frees their memory. */
  close(): Promise<void>;
}

function createPool(threads: number): Pool {
  const joinsIn = threads <= mostThreadsToJoinIn;
  const workerCount = joinsIn ? threads - 1 : threads;
  let started: Promise<Tinypool> | undefined;

  async function startWorkers(count: number): Promise<Tinypool> {
    const { Tinypool } = await import("tinypool");
    return new Tinypool({
      filename: new URL("worker.js", import.meta.url).href,
      minThreads: count,
      maxThreads: count,
      concurrentTasksPerWorker: 2,
      // A script's own flags, such as --input-type, would keep a worker from starting.
      execArgv: [],
    });
  }

  async function settle(
    tasks: SubjectTask[],
    report: (index: number, settled: Settled) => void,
  ): Promise<void> {
    let [next, measured] = [0, 0];
    let failure: unknown;
    const running = new Set<Promise<void>>();
    const lanes: Promise<unknown>[] = [];

    /** Batches shrink toward the end, so that all threads finish together. */
    function take(most: number): number {
      const from = next;
      next += Math.max(1, Math.floor(Math.min(most, (tasks.length - from) / (4 * threads))));
      return from;
    }

    async function feed(workers: Tinypool): Promise<void> {
      const run = (batch: SubjectTask[]): Promise<Settled[]> =>
        workers.run(batch, { name: "settleSubjects" });
      // No task waits for a worker that is still starting.
      await run([]);
      while (next < tasks.length && !failure) {
        const from = take(largestBatch);
        const batch = run(tasks.slice(from, next)).then((all) =>
          all.forEach((settled, offset) => report(from + offset, settled)),
        );
        running.add(batch);
        await batch;
        running.delete(batch);
      }
    }

    const startedAt = performance.now();
    let [turnedAt, ownBatch] = [startedAt, 2];
    while (next < tasks.length && !failure) {
      const [from, takenAt] = [take(ownBatch), performance.now()];
      settleSubjects(tasks.slice(from, next)).forEach((settled, offset) => {
        report(from + offset, settled);
        measured += Number(settled.wasMeasured);
      });
      const now = performance.now();
      ownBatch = Math.min(largestBatch, ((next - from) * ownBatchMs) / (now - takenAt));
      const [elapsedMs, left] = [now - startedAt, (tasks.length - next) / next];
      const isSlow = elapsedMs * left > workerStartMs && (measured >= 20 || elapsedMs > workerStartMs);
      if (
        lanes.length === 0 &&
        workerCount > 0 &&
        (isSlow || (measured >= 2 && measured * left > manyRecordings))
      ) {
        const count = Math.min(workerCount, tasks.length - next);
        const workers = await (started ??= startWorkers(count));
        // Two batches a worker keep it busy while this thread is at a task of its own.
        while (lanes.length < 2 * count)
          lanes.push(feed(workers).catch((error: unknown) => (failure ??= error)));
        if (!joinsIn) await Promise.all(lanes);
      }
      if (now - turnedAt < 10) continue;
      await nextTurn();
      turnedAt = now;
    }
    await Promise.all(running);
    if (failure) throw failure;
  }

  return {
    settle,
    threads,
    run: async (name, input) => (await (started ??= startWorkers(workerCount))).run(input, { name }),
    async close() {
      const workers = await started;
      started = undefined;
      await workers?.destroy();
    },
  };
}

export async function withPool<T>(
  threads = availableParallelism(),
  use: (pool: Pool) => Promise<T>,
): Promise<T> {
  const pool = createPool(threads);
  try {
    return await use(pool);
  } finally {
    await pool.close();
  }
}
