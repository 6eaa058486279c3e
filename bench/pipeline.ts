/**
 * Recordings to results beside the NumPy script bench/pipeline.py, on 3,410 scaled copies of a study's records. They
 * must be 12-lead, 500 Hz WFDB records in format 16, such as those of `repolar fetch ptb-xl`.
 *
 *     npx tsx bench/pipeline.ts STUDY [python]
 */
import { fileURLToPath } from "node:url";
import { removeTree } from "../loaders/files.js";
import { scratchFolder } from "../loaders/scratch.js";
import { medianSeconds, repolar, timed, type Cost } from "./support/commands.js";
import { writeScaledCopies, writeScaledRecord } from "./support/scaled-copies.js";

const [source, python = "python3"] = process.argv.slice(2);
const [study, out, cache] = [scratchFolder(), scratchFolder(), scratchFolder()];
const records = await writeScaledCopies(source, study, 3410);
const script = fileURLToPath(new URL("pipeline.py", import.meta.url));
// These variables would hold OpenBLAS to a slower kernel.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

const analyze = (...flags: string[]): Cost =>
  repolar("analyze", study, "--out", out, "--cache", cache, ...flags);

function cold(...flags: string[]): Cost {
  removeTree(cache);
  return analyze(...flags);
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
  "repolar, empty cache, all cores": () => cold(),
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
