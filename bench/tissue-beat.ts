// A whole beat of the paper preset, with its leads and noise, beside the same beat of another checkout:
//   git worktree add ../repolar-0.1.0 52a0d6f && (cd ../repolar-0.1.0 && npm ci)
//   npx tsx bench/tissue-beat.ts ../repolar-0.1.0
// The two take turns every few milliseconds of the beat, so that a change in the machine's speed affects both alike.
import { once } from "node:events";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const turnMs = 20;
const beats = 2;

async function simulate({
  root,
  side,
  turn,
}: {
  root: string;
  side: number;
  turn: Int32Array;
}): Promise<object> {
  const parts = ["parameters", "slab/tissue", "slab/solver", "ecg/forward-model", "experiment/beat"];
  const modules = parts.map(
    (part) => import(pathToFileURL(`${root}/src/core/simulation/tissue/${part}.ts`).href),
  );
  const {
    PRESETS,
    presets = PRESETS,
    createTissue,
    createSolver,
    createForwardModel,
    simulateBeat,
    digestBeat,
  } = Object.assign({}, ...(await Promise.all(modules)));
  const tissue = createTissue(presets.paper, { leadWeights: createForwardModel(presets.paper).leadWeights });
  const solver = createSolver(tissue);
  let [startedAt, seconds] = [0, 0];
  function take(): void {
    Atomics.wait(turn, 0, 1 - side);
    startedAt = performance.now();
  }
  function give(): void {
    seconds += (performance.now() - startedAt) / 1000;
    Atomics.store(turn, 0, 1 - side);
    Atomics.notify(turn, 0);
  }
  let digest = {};
  for (let index = 0; index < beats; index++) {
    take();
    const plan = { index, lengthMs: presets.paper.pacing.fixedRrMs, stochastic: true };
    const beat = simulateBeat(tissue, solver, plan, (timeMs: number) => {
      if (timeMs % turnMs > 0) return;
      give();
      take();
    });
    give();
    digest = digestBeat(beat);
  }
  return { secondsPerBeat: seconds / beats, ...digest };
}

if (isMainThread) {
  const turn = new Int32Array(new SharedArrayBuffer(4));
  const start = `import("tsx/esm/api").then(({ register }) => (register(), import(${JSON.stringify(import.meta.url)})))`;
  const roots = [resolve(process.argv[2]), fileURLToPath(new URL("..", import.meta.url))];
  const [[other], [own]] = await Promise.all(
    roots.map((root, side) =>
      once(new Worker(start, { eval: true, workerData: { root, side, turn } }), "message"),
    ),
  );
  console.table({ other, own });
  console.log(`This checkout is ${(other.secondsPerBeat / own.secondsPerBeat).toFixed(2)} times as fast.`);
} else parentPort?.postMessage(await simulate(workerData));
