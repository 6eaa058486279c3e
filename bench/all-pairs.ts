// The vulnerability indices of a synthetic cohort beside blocked NumPy, each on one thread, in CPU time.
//   npx tsx bench/all-pairs.ts [SUBJECTS]
// PYTHON names an interpreter with NumPy. An OpenBLAS older than the processor needs OPENBLAS_CORETYPE too.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Matrix } from "ml-matrix";
import { readLayout } from "../loaders/formats/index.js";
import { vulnerabilityIndices, type ComparedSubject } from "../src/core/indices/vulnerability/index.js";
import { Tally } from "../src/core/indices/vulnerability/tally.js";
import { chooseProjection } from "../src/core/maps/projection.js";
import { createRandom } from "../src/core/random.js";

interface BaselineRun {
  reducesRank: boolean;
  seconds: number;
  meanViMin: number;
  pairs: number;
}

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
function syntheticSubjects(count: number, basis: number[][]): ComparedSubject[] {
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

function runBaseline(subjects: ComparedSubject[], points: number): BaselineRun[] {
  const folder = mkdtempSync(join(tmpdir(), "repolar-bench-"));
  try {
    const values = new Float64Array(2 * points * subjects.length);
    subjects.forEach(({ integrals: { qrs, stt } }, at) => values.set([...qrs, ...stt], 2 * points * at));
    writeFileSync(join(folder, "maps"), values);
    const script = fileURLToPath(new URL("all-pairs.py", import.meta.url));
    const output = execFileSync(
      process.env.PYTHON ?? "python3",
      [script, join(folder, "maps"), `${subjects.length}`, `${points}`],
      { env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" }, encoding: "utf8" },
    );
    return JSON.parse(output) as BaselineRun[];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const count = Number(process.argv[2] ?? 20_000);
const nsPerPair = (seconds: number): string => ((1e9 * seconds) / count ** 2).toFixed(1);

const cases = {
  "9 points of rank 8": roughBasis(9, 8),
  "150 points rebuilt from 24 leads": await rebuiltBasis(),
  "150 unrelated points of rank 24": roughBasis(150, 24),
};
for (const [name, basis] of Object.entries(cases)) {
  const subjects = syntheticSubjects(count, basis);
  const before = { cpu: process.cpuUsage(), bytes: process.memoryUsage.rss() };
  const indices = vulnerabilityIndices(subjects);
  const { user, system } = process.cpuUsage(before.cpu);
  const seconds = (user + system) / 1e6;
  const addedMb = (process.memoryUsage.rss() - before.bytes) / 2 ** 20;

  let worstError = 0;
  for (let test = 99; test < count; test += 199) {
    const tally = new Tally(subjects[test].integrals.qrst, "reject");
    subjects.forEach(({ integrals }, control) => control !== test && tally.compare(integrals, control));
    for (const [key, exact] of Object.entries(tally.indices())) {
      const found = indices[test][key as keyof (typeof indices)[0]] ?? Infinity;
      if (found !== exact) worstError = Math.max(worstError, Math.abs(found / exact - 1));
    }
  }
  console.log(`${count} subjects, ${name}`);
  console.log(
    `  repolar: ${nsPerPair(seconds)} ns a pair, ${addedMb.toFixed(0)} MB added, ` +
      `worst relative error against the direct formula ${worstError.toExponential(0)}`,
  );
  const minima = indices.flatMap(({ viMin }) => viMin ?? []);
  const meanViMin = minima.reduce((sum, value) => sum + value) / minima.length;
  const pairs = indices.reduce((sum, { acceptable }) => sum + acceptable, 0);
  for (const run of runBaseline(subjects, basis.length)) {
    if (Math.abs(run.meanViMin / meanViMin - 1) > 1e-6 || Math.abs(run.pairs / pairs - 1) > 1e-6) {
      throw new Error("The baseline computed something else.");
    }
    console.log(
      `  NumPy${run.reducesRank ? ", reduced to the rank" : ""}: ${nsPerPair(run.seconds)} ns a pair, ` +
        `${(run.seconds / seconds).toFixed(2)} times as long`,
    );
  }
}
