// The vulnerability indices of a synthetic cohort beside blocked NumPy, each on every core. The sides take turns,
// and the best of each side's runs counts, from maps in memory to indices.
//   npx tsx bench/all-pairs.ts [SUBJECTS] [THREADS]
// PYTHON names an interpreter with NumPy. An OpenBLAS older than the processor needs OPENBLAS_CORETYPE too.
import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Matrix } from "ml-matrix";
import { compareAllPairs } from "../loaders/analysis/all-pairs.js";
import { compiledFolder } from "../loaders/compiled.js";
import { readLayout } from "../loaders/formats/index.js";
import { scratchFolder } from "../loaders/scratch.js";
import {
  Tally,
  type ComparedSubject,
  type VulnerabilityIndices,
} from "../src/core/indices/vulnerability/tally.js";
import { chooseProjection } from "../src/core/maps/projection.js";
import { createRandom } from "../src/core/random.js";

interface Run {
  seconds: number;
  cpuSeconds: number;
  method: string;
  /** Over all subjects, of VI_min, VI_mean and the count. */
  totals: number[];
}

const count = Number(process.argv[2] ?? 20_000);
const threads = Number(process.argv[3] ?? availableParallelism());
const turns = 2;

/** Points by patterns, with nothing in common between neighbouring points. */
function roughBasis(points: number, rank: number): number[][] {
  const random = createRandom(2);
  return Array.from({ length: points }, () => Array.from({ length: rank }, () => random.normal()));
}

/** Such patterns on 24 leads, rebuilt to the grid as a study's would be. */
async function rebuiltBasis(): Promise<number[][]> {
  const path = fileURLToPath(new URL("../data/layouts/torso-24.csv", import.meta.url));
  const layout = await readLayout(path, {});
  const projection = chooseProjection({ leadNames: layout.map(({ lead }) => lead), layout });
  if (!projection.ok) throw new Error(projection.reason);
  const weights = Matrix.from1DArray(150, layout.length, projection.weights);
  return weights.mmul(new Matrix(roughBasis(layout.length, layout.length))).to2DArray();
}

/** Every hundredth subject is its neighbour again, to nine digits. */
function syntheticSubjects(basis: number[][]): ComparedSubject[] {
  const random = createRandom(1);
  const rank = basis[0].length;
  const draw = (length: number): number[] => Array.from({ length }, () => random.normal());

  const [qrsMean, sttMean] = [draw(rank), draw(rank)];
  const mapOf = (weights: number[]): Float64Array =>
    Float64Array.from(basis, (row) => row.reduce((sum, value, axis) => sum + value * weights[axis], 0));
  let weights: number[][] = [];
  return Array.from({ length: count }, (_, at) => {
    weights =
      at % 100 === 99
        ? weights.map((values) => values.map((value) => value * random.normal(1, 1e-9)))
        : [qrsMean, sttMean].map((means, wave) =>
            means.map((mean, axis) => ((10 + 20 * wave) * random.normal(mean, 0.6)) / Math.sqrt(1 + axis)),
          );
    const [qrs, stt] = weights.map(mapOf);
    return { isControl: true, integrals: { qrs, stt, qrst: qrs.map((value, point) => value + stt[point]) } };
  });
}

function startBaseline(
  subjects: ComparedSubject[],
  points: number,
): { run(kind: string): Promise<Run>; stop(): void } {
  const values = new Float64Array(2 * points * count);
  subjects.forEach(({ integrals: { qrs, stt } }, at) => {
    values.set(qrs, 2 * points * at);
    values.set(stt, 2 * points * at + points);
  });
  const file = join(scratchFolder(), "maps");
  writeFileSync(file, values);
  const script = fileURLToPath(new URL("all-pairs.py", import.meta.url));
  const python = spawn(
    process.env.PYTHON ?? "python3",
    [script, file, `${count}`, `${points}`, `${threads}`],
    {
      stdio: ["pipe", "pipe", "inherit"],
    },
  );
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  return {
    async run(kind) {
      python.stdin.write(`${kind}\n`);
      const answer = await answers.next();
      if (answer.done) throw new Error("The baseline stopped. PYTHON must name an interpreter with NumPy.");
      return JSON.parse(answer.value) as Run;
    },
    stop: () => python.stdin.end(),
  };
}

async function runRepolar(subjects: ComparedSubject[]): Promise<Run & { indices: VulnerabilityIndices[] }> {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const indices = await compareAllPairs(subjects, { threads });
  const seconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpu);
  const totals = (["viMin", "viMean", "acceptable"] as const).map((key) =>
    indices.reduce((sum, own) => sum + (own[key] ?? 0), 0),
  );
  return { seconds, cpuSeconds: (user + system) / 1e6, method: "repolar", totals, indices };
}

/** Against the direct formula, in 50 subjects, of whom every second is a near copy. */
function worstError(subjects: ComparedSubject[], indices: VulnerabilityIndices[]): number {
  let worst = 0;
  for (let test = 99; test < Math.min(count, 2600); test += 50) {
    const tally = new Tally(subjects[test].integrals.qrst, "reject");
    subjects.forEach(({ integrals }, control) => control !== test && tally.compare(integrals, control));
    for (const [key, exact] of Object.entries(tally.indices())) {
      const found = indices[test][key as keyof VulnerabilityIndices] ?? Infinity;
      if (found !== exact) worst = Math.max(worst, Math.abs(found / exact - 1));
    }
  }
  return worst;
}

const nsPerPair = (seconds: number): string => `${((1e9 * seconds) / count ** 2).toFixed(1)} ns`;
const fastest = (runs: Run[]): Run => runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));

const cases = {
  "9 points": roughBasis(9, 8),
  "150 points rebuilt from 24 leads": await rebuiltBasis(),
  "150 unrelated points of rank 24": roughBasis(150, 24),
};
// The workers load this bundle, which a command has already made by the time it compares.
await compiledFolder();
const table = [
  ["Maps", "repolar", "Blocked NumPy", "NumPy, first reduced to the rank", "Best NumPy ÷ repolar"],
  Array<string>(5).fill("---"),
];
for (const [name, basis] of Object.entries(cases)) {
  const subjects = syntheticSubjects(basis);
  const baseline = startBaseline(subjects, basis.length);
  const runs: Record<"own" | "full" | "reduced", Run[]> = { own: [], full: [], reduced: [] };
  let indices: VulnerabilityIndices[] = [];
  for (let turn = 0; turn < turns; turn++) {
    const own = await runRepolar(subjects);
    indices = own.indices;
    runs.own.push(own);
    runs.reduced.push(await baseline.run("reduced"));
    // Where it is far behind, one run is enough.
    if (turn === 0 || fastest(runs.full).seconds < 1.3 * fastest(runs.reduced).seconds) {
      runs.full.push(await baseline.run("full"));
    }
  }
  baseline.stop();

  const [own, full, reduced] = [runs.own, runs.full, runs.reduced].map(fastest);
  console.log(`${name}: worst relative error ${worstError(subjects, indices).toExponential(0)}`);
  for (const { method, seconds, cpuSeconds, totals } of [own, full, reduced]) {
    if (!totals.every((total, at) => Math.abs(total / own.totals[at] - 1) < 1e-6)) {
      throw new Error("The baseline computed something else.");
    }
    console.log(`  ${method}: ${seconds.toFixed(2)} s, ${nsPerPair(cpuSeconds)} of CPU time a pair`);
  }
  const ratio = fastest([full, reduced]).seconds / own.seconds;
  table.push([name, ...[own, full, reduced].map(({ seconds }) => nsPerPair(seconds)), ratio.toFixed(2)]);
}
console.log(`\nElapsed time a pair, for ${count} synthetic subjects on ${threads} threads\n`);
console.log(table.map((row) => `| ${row.join(" | ")} |`).join("\n"));
