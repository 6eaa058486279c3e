/** The threads of one analysis. This thread is one of them, and the workers start only when there is enough to do. */
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Tinypool } from "tinypool";
import { inLockstep } from "./lockstep.js";
import { settling, type Settled, type SubjectTask } from "./subject-task.js";

const largestBatch = 32;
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
    let next = 0;
    let failure: unknown;
    const running = new Set<Promise<void>>();
    const lanes: Promise<unknown>[] = [];

    /** Batches shrink toward the end, so that all threads finish together. */
    function take(): number {
      const from = next;
      next += Math.max(1, Math.floor(Math.min(largestBatch, (tasks.length - from) / (4 * threads))));
      return from;
    }

    async function feed(workers: Tinypool): Promise<void> {
      const run = (batch: SubjectTask[]): Promise<Settled[]> =>
        workers.run(batch, { name: "settleSubjects" });
      // No task waits for a worker that is still starting.
      await run([]);
      while (next < tasks.length && !failure) {
        const from = take();
        const batch = run(tasks.slice(from, next)).then((all) =>
          all.forEach((settled, offset) => report(from + offset, settled)),
        );
        running.add(batch);
        await batch;
        running.delete(batch);
      }
    }

    const startedAt = performance.now();
    let [turnedAt, done, measured] = [startedAt, 0, 0];

    function needsWorkers(): boolean {
      if (lanes.length > 0 || workerCount === 0 || next === tasks.length) return false;
      const [elapsedMs, left] = [performance.now() - startedAt, (tasks.length - done) / done];
      const isSlow = elapsedMs * left > workerStartMs && (measured >= 20 || elapsedMs > workerStartMs);
      return isSlow || (measured >= 2 && measured * left > manyRecordings);
    }

    async function startLanes(): Promise<void> {
      const count = Math.min(workerCount, tasks.length - next);
      const workers = await (started ??= startWorkers(count));
      // Two batches a worker keep it busy while this thread is at a task of its own.
      while (lanes.length < 2 * count)
        lanes.push(feed(workers).catch((error: unknown) => (failure ??= error)));
    }

    while (next < tasks.length && !failure && (joinsIn || lanes.length === 0)) {
      const from = take();
      for (const [offset, settled] of inLockstep(tasks.slice(from, next).map(settling))) {
        report(from + offset, settled);
        done++;
        measured += Number(settled.wasMeasured);
        if (needsWorkers()) await startLanes();
        if (performance.now() - turnedAt < 10) continue;
        await nextTurn();
        if (failure) break;
        turnedAt = performance.now();
      }
    }
    if (!joinsIn) await Promise.all(lanes);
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
