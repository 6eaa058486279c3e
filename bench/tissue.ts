// The tissue kernel on the paper's grid, beside scalar C and on two threads: npx tsx bench/tissue.ts
// It needs a C compiler (cc, or CC) and an idle machine, and takes under half a minute.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { loadavg } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { scratchFolder } from "../loaders/scratch.js";
import { initialState } from "../src/core/simulation/tissue/cell/initial-states.js";
import { conductances } from "../src/core/simulation/tissue/cell/tp06.js";
import { createForwardModel } from "../src/core/simulation/tissue/ecg/forward-model.js";
import * as at from "../src/core/simulation/tissue/kernel/layout.js";
import { gateSlots, rectifierTable, stepTable } from "../src/core/simulation/tissue/kernel/tables.js";
import { presets } from "../src/core/simulation/tissue/parameters.js";
import { diffusionStages } from "../src/core/simulation/tissue/slab/diffusion-stages.js";
import { coveredShare, gridOf, layersOf } from "../src/core/simulation/tissue/slab/grid.js";
import {
  createSolver,
  refreshMs,
  type BeatPlan,
  type ThreadShare,
} from "../src/core/simulation/tissue/slab/solver.js";
import { createTissue, type Tissue } from "../src/core/simulation/tissue/slab/tissue.js";

const dtMs = 0.02;
const [untimedMs, timedMs] = [3, 8];
const rounds = 3;
const { paper } = presets;
/** Every node takes every step, while a front crosses the wall. */
const uniform = {
  ...paper,
  stimulus: { ...paper.stimulus, patches: [{ fromCm: 0, toCm: paper.slab.lengthCm }] },
  channels: { ...paper.channels, variation: 0 },
  steps: { ...paper.steps, upstrokeMs: dtMs, plateauMs: dtMs, activationEndMs: untimedMs },
};
const uniformPlan = { index: 0, lengthMs: untimedMs + timedMs + 1, stochastic: false };
const { rows, columns, spacingCm } = gridOf(paper.slab);

function baselineInput(): Float64Array {
  const { slab, stimulus } = uniform;
  const layers = layersOf(slab);
  const [stage] = diffusionStages(
    { across: slab.diffusionAcrossCm2PerMs, along: slab.diffusionAlongCm2PerMs },
    spacingCm,
    dtMs,
  );
  const steps = (ms: number) => Math.round(ms / dtMs);
  const run = [rows, columns, dtMs, steps(stimulus.durationMs), -stimulus.currentPaPerPf * dtMs];
  run.push(
    steps(untimedMs),
    steps(timedMs),
    steps(refreshMs.calcium),
    steps(refreshMs.monovalent),
    layers[0].toRow,
    stage.across,
    stage.along,
    stage.diagonal,
  );
  // The kernel's tables have four columns of padding.
  const isValue = (index: number) => ![11, 23, 30, 31].includes(index % (at.tableRowBytes / 4));
  const tables = (["endo", "epi"] as const).flatMap((type) => [
    ...stepTable(type, dtMs).filter((_, index) => isValue(index)),
  ]);
  const rectifier = [...rectifierTable().filter((_, index) => index % 2 === 0)];
  const states = layers.flatMap(({ type, fromRow, toRow }) => {
    const state = { ...initialState(type, slab.initialState), ...conductances[type] };
    return Array<typeof state>((toRow - fromRow) * columns).fill(state);
  });
  const fields = [
    ...gateSlots,
    "fc",
    "q",
    "cytosolCaMm",
    "reticulumCaMm",
    "subspaceCaMm",
    "sodiumMm",
    "potassiumMm",
    "gKs",
    "gTo",
  ] as const;
  const cells = states.flatMap((state) => [...fields.map((field) => state[field]), 0, 0, 0, 0, 0, 0]);
  const shares = states.map((_, node) =>
    coveredShare(Math.floor(node / columns), rows, spacingCm, 0, stimulus.depthCm),
  );
  return Float64Array.from(
    run.concat(
      tables,
      rectifier,
      cells,
      states.map(({ potentialMv }) => potentialMv),
      shares,
    ),
  );
}

interface Task {
  tissue: Tissue;
  thread: ThreadShare;
  plan: BeatPlan;
}

/** The wall and CPU time in ns of a node's step, and the mean potential at the end. */
function timeSteps(tissue: Tissue, threadCount: number): { ns: number; cpuNs: number; meanMv: number } {
  const marksMs: number[][] = [];
  let sumMv = 0;
  createSolver(tissue, { index: 0, count: threadCount }).runBeat(uniformPlan, (timeMs, slab) => {
    const { user, system } = process.cpuUsage();
    marksMs.push([performance.now(), (user + system) / 1000]);
    if (timeMs < untimedMs + timedMs) return;
    for (let node = 0; node < rows * columns; node++)
      sumMv += slab.potentialMv(Math.floor(node / columns), node % columns);
  });
  const [ns, cpuNs] = marksMs[untimedMs + timedMs].map(
    (endMs, clock) => (1e6 * (endMs - marksMs[untimedMs][clock]) * dtMs) / timedMs / (rows * columns),
  );
  return { ns, cpuNs, meanMv: sumMv / (rows * columns) };
}

async function main(): Promise<void> {
  const program = join(scratchFolder(), "baseline");
  const source = fileURLToPath(new URL("tissue-baseline.c", import.meta.url));
  execFileSync(process.env.CC ?? "cc", ["-O3", "-march=native", source, "-o", program, "-lm"]);
  const input = baselineInput();
  const start = `import("tsx/esm/api").then(({ register }) => (register(), import(${JSON.stringify(import.meta.url)})))`;
  const helper = new Worker(start, { eval: true });
  await once(helper, "message");
  async function beside<T>(task: Task, work: () => T): Promise<T> {
    helper.postMessage(task);
    const result = work();
    await once(helper, "message");
    return result;
  }

  const [first, second] = [
    { index: 0, count: 1 },
    { index: 1, count: 2 },
  ];
  const best = { c: Infinity, cpu: Infinity, one: Infinity, two: Infinity, apart: Infinity };
  let differenceMv = 0;
  for (let round = 0; round < rounds; round++) {
    const [ns, meanMv] = execFileSync(program, { input, encoding: "utf8" }).split(" ").map(Number);
    const [alone, shared, own, other] = Array.from({ length: 4 }, () => createTissue(uniform));
    const one = timeSteps(alone, 1);
    const two = await beside({ tissue: shared, thread: second, plan: uniformPlan }, () =>
      timeSteps(shared, 2),
    );
    const apart = await beside({ tissue: other, thread: first, plan: uniformPlan }, () => timeSteps(own, 1));
    if (two.meanMv !== one.meanMv || !(Math.abs(one.meanMv - meanMv) < 0.01))
      throw new Error("The solvers disagree.");
    differenceMv = Math.abs(one.meanMv - meanMv);
    best.c = Math.min(best.c, ns);
    best.cpu = Math.min(best.cpu, one.cpuNs);
    best.one = Math.min(best.one, one.ns);
    best.two = Math.min(best.two, two.ns);
    best.apart = Math.min(best.apart, apart.ns / 2);
  }

  const tissue = createTissue(paper, { leadWeights: createForwardModel(paper).leadWeights });
  const plan = { index: 0, lengthMs: paper.pacing.fixedRrMs, stochastic: true };
  function timeBeat(threadCount: number): number {
    const startedAt = performance.now();
    createSolver(tissue, { index: 0, count: threadCount }).runBeat(plan, (_, slab) => slab.leadsMv());
    return (performance.now() - startedAt) / 1000;
  }
  const [beatS, sharedBeatS] = [
    timeBeat(1),
    await beside({ tissue, thread: second, plan }, () => timeBeat(2)),
  ];
  await helper.terminate();

  const line = (name: string, ns: number, ratio = "") =>
    console.log(`${name.padEnd(34)}${ns.toFixed(2).padStart(6)} ns  ${ratio}`);
  console.log(
    `A step of one of ${rows * columns} nodes, best of ${rounds}; load average ${loadavg()[0].toFixed(1)}`,
  );
  line("scalar C (CPU time)", best.c);
  line("kernel (CPU time)", best.cpu, `${(best.c / best.cpu).toFixed(2)} × C`);
  line("kernel, one thread", best.one);
  line("kernel, two threads on one slab", best.two, `${(best.one / best.two).toFixed(2)} × one thread`);
  line("kernel, two separate slabs", best.apart, `${(best.one / best.apart).toFixed(2)} × one thread`);
  console.log(`The mean potentials of C and the kernel differ by ${differenceMv.toExponential(0)} mV.`);
  console.log(
    `A whole beat with its leads and noise: ${beatS.toFixed(2)} s on one thread, ${sharedBeatS.toFixed(2)} s on two (${(beatS / sharedBeatS).toFixed(2)} ×).`,
  );
}

if (isMainThread) await main();
else {
  parentPort?.on("message", ({ tissue, thread, plan }: Task) => {
    createSolver(tissue, thread).runBeat(plan);
    parentPort?.postMessage("done");
  });
  parentPort?.postMessage("ready");
}
