// The peak memory of `repolar analyze` on a synthetic 12-lead, 1 kHz recording of a day, beside one of 5 minutes.
//   npx tsx bench/v-index-memory.ts [HOURS]
// It needs 87 MB of temporary disk space for each hour.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { packagePath } from "../loaders/package-paths.js";
import { weightedSum } from "../src/core/indices/v-index/arrays.js";
import { simulateKnownSpread } from "../src/core/simulation/surface/known-spread.js";

const hours = Number(process.argv[2] ?? 24);
const leadNames = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
const fromFirstTwo = [
  [1, 0],
  [0, 1],
  [-1, 1],
  [-0.5, -0.5],
  [1, -0.5],
  [-0.5, 1],
];
const blockSamples = 300_000;

/** Five minutes in WFDB format 16, at 1 µV a step. */
function makeBlock(): Int16Array {
  const { recording } = simulateKnownSpread({ sThetaMs: 20, noiseMv: 0.01, beats: 300, rateHz: 1000 });
  const [first, second, ...chest] = recording.leads.map(({ samplesMv }) => samplesMv);
  const leads = [...fromFirstTwo.map((weights) => weightedSum([first, second], weights)), ...chest];
  return new Int16Array(12 * blockSamples).map((_, at) =>
    Math.round(1000 * leads[at % 12][Math.floor(at / 12)]),
  );
}

function analyse(folder: string, block: Int16Array, blocks: number) {
  mkdirSync(folder);
  const signalLines = leadNames.map((name) => `long.dat 16 1000/mV 16 0 0 0 0 ${name}\n`);
  writeFileSync(join(folder, "long.hea"), `long 12 1000 ${blocks * blockSamples}\n${signalLines.join("")}`);
  for (let copy = 0; copy < blocks; copy++)
    appendFileSync(join(folder, "long.dat"), new Uint8Array(block.buffer));
  writeFileSync(join(folder, "subjects.csv"), "id,recording\nlong,long.hea\n");

  // Worker threads share the process, so its own peak covers them.
  const probe = `import { isMainThread } from "node:worker_threads";
    if (isMainThread) process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())));`;
  const parameters = [
    packagePath("cli", "repolar.js"),
    "analyze",
    folder,
    "--out",
    `${folder}-results`,
    "--no-cache",
  ];
  const run = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${encodeURIComponent(probe)}`, ...parameters],
    { encoding: "utf8" },
  );
  if (run.status !== 0) throw new Error(run.stderr);
  const usage = JSON.parse(run.stdout.trim().split("\n").at(-1) ?? "") as NodeJS.ResourceUsage;
  const [row] = csvParse(readFileSync(join(`${folder}-results`, "results.csv"), "utf8"));
  if (!row.v_index_ms) throw new Error(`There is no V-index: ${row.reason}${row.notes}`);
  return {
    "file (MB)": Math.round(statSync(join(folder, "long.dat")).size / 1e6),
    "peak memory (MB)": Math.round((usage.maxRSS * 1024) / 1e6),
    "CPU (s)": Math.round((usage.userCPUTime + usage.systemCPUTime) / 1e6),
    "V-index (ms)": Number(Number(row.v_index_ms).toFixed(2)),
  };
}

const scratch = mkdtempSync(join(tmpdir(), "repolar-bench-"));
try {
  const block = makeBlock();
  const short = analyse(join(scratch, "short"), block, 1);
  const long = analyse(join(scratch, "long"), block, Math.round(12 * hours));
  console.table({ "5 minutes": short, [`${hours} hours`]: long });
  const ratio = (key: keyof typeof long): string => (long[key] / short[key]).toFixed(1);
  console.log(`${ratio("file (MB)")} times the file takes ${ratio("peak memory (MB)")} times the memory.`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
