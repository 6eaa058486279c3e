/**
 * Recordings to results beside the NumPy script bench/pipeline.py, on scaled copies of a study's records. They
 * must be 12-lead, 500 Hz WFDB records in format 16, such as those of `repolar fetch ptb-xl`.
 *
 *     npx tsx bench/pipeline.ts STUDY [recordings]
 *
 * PYTHON names an interpreter with NumPy.
 */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sha256OfFile } from "../loaders/cache/hash.js";
import { removeTree } from "../loaders/files.js";
import { scratchFolder } from "../loaders/scratch.js";
import { medianSeconds, repolar, timed, type Cost } from "./support/commands.js";
import { writeScaledCopies, writeScaledRecord } from "./support/scaled-copies.js";

const [source, count = 3410] = process.argv.slice(2);
const python = process.env.PYTHON ?? "python3";
const [study, out, cache] = [scratchFolder(), scratchFolder(), scratchFolder()];
const records = await writeScaledCopies(source, study, Number(count));
const script = fileURLToPath(new URL("pipeline.py", import.meta.url));
// These variables would hold OpenBLAS to a slower kernel.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

const analyze = (...flags: string[]): Cost =>
  repolar("analyze", study, "--out", out, "--cache", cache, ...flags);

function cold(...flags: string[]): Cost {
  removeTree(cache);
  return analyze(...flags);
}

const digest = (): string =>
  ["results.csv", "findings.json"].map((name) => sha256OfFile(join(out, name))).join();

function onAllCores(): Cost {
  const onOneThread = digest();
  const cost = cold();
  if (digest() !== onOneThread) throw new Error("The results depend on the threads.");
  return cost;
}

function afterOneChange(): Cost {
  writeScaledRecord(records[0], records[0], 1.01);
  const cost = analyze();
  if (!cost.stderr.includes("; 1 measured"))
    throw new Error(`More than one subject was measured: ${cost.stderr}`);
  return cost;
}

const jobs = {
  "NumPy script": () => timed(python, [script, study], { env }),
  "repolar, empty cache, one thread": () => cold("--threads", "1"),
  "repolar, empty cache, all cores": onAllCores,
  "repolar, one recording changed": afterOneChange,
};
repolar("--version");
const seconds = medianSeconds(Object.values(jobs));
const [numpy, oneThread, allCores, changed] = seconds;
console.log(`${records.length} recordings; the median of three runs`);
console.table(
  Object.keys(jobs).map((run, at) => ({
    run,
    seconds: +seconds[at].toFixed(1),
    "times as fast": +(numpy / seconds[at]).toFixed(2),
  })),
);
console.log(`All cores are ${(oneThread / allCores).toFixed(2)} times as fast as one thread.`);
console.log(`The run after a change takes ${(changed / allCores).toFixed(2)} of a cold one.`);
