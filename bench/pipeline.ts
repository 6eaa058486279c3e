/**
 * Recordings to results, cold, beside the NumPy script, on ten scaled copies of the 341 PTB-XL records.
 *
 *     npx tsx bench/pipeline.ts PTB-XL [python]
 */
import { join } from "node:path";
import { scratchFolder } from "../loaders/scratch.js";
import { medianSeconds, repolar, timed } from "./support/commands.js";
import { writeScaledCopies, writeScaledRecord } from "./support/scaled-copies.js";

const [ptbXl, python = "python3"] = process.argv.slice(2);
const [study, out] = [scratchFolder(), scratchFolder()];
const records = await writeScaledCopies(ptbXl, study, 10);

// NumPy before version 2 has the trapezoid rule under another name.
const runScript = `import numpy, runpy, sys
numpy.trapezoid = getattr(numpy, "trapezoid", None) or numpy.trapz
sys.argv = sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")`;
// These variables would hold OpenBLAS to a slower kernel.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

let cache = "";
repolar("--version");
const [script, cold, oneThread] = medianSeconds([
  () => timed(python, ["-c", runScript, join(ptbXl, "..", "..", "reference", "baseline.py"), study], { env }),
  () => repolar("analyze", study, "--out", out, "--cache", (cache = scratchFolder())),
  () => repolar("analyze", study, "--out", out, "--no-cache", "--threads", "1"),
]);
writeScaledRecord(records[0], records[0], 1.01);
const changed = repolar("analyze", study, "--out", out, "--cache", cache);

const row = (seconds: number): object => ({
  seconds: +seconds.toFixed(2),
  "times as fast": +(script / seconds).toFixed(2),
});
console.log(`${records.length} recordings; median of three runs`);
console.table({
  "NumPy script": row(script),
  "repolar, empty cache, all cores": row(cold),
  "repolar, no cache, one thread": row(oneThread),
  "repolar, one recording changed": row(changed.seconds),
});
console.log(`After the change: ${/\d+ measured/.exec(changed.stderr)}`);
