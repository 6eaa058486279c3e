import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { writeNested } from "../../loaders/files.js";
import { readStudy } from "../../loaders/study/study.js";
import { csvLine } from "../../src/core/csv.js";

/** Copies a format 16 record with every sample scaled, and with the header's first values and checksums to match. */
export function writeScaledRecord(source: string, target: string, scale: number): void {
  const samples = new Int16Array(new Uint8Array(readFileSync(`${source}.dat`)).buffer);
  const [first, ...signals] = readFileSync(`${source}.hea`, "utf8").trim().split(/\r?\n/);
  const checksums = new Int16Array(signals.length);
  for (let index = 0; index < samples.length; index++) {
    samples[index] = Math.round(samples[index] * scale);
    checksums[index % signals.length] += samples[index];
  }
  const lines = signals.map((line, lead) =>
    line.split(" ").with(5, `${samples[lead]}`).with(6, `${checksums[lead]}`).join(" "),
  );
  writeNested(`${target}.dat`, new Uint8Array(samples.buffer));
  writeNested(`${target}.hea`, [first, ...lines, ""].join("\n"));
}

/** Writes a study of `count` differently scaled copies of another's records. It serves only to measure speed. */
export async function writeScaledCopies(source: string, folder: string, count: number): Promise<string[]> {
  const { subjects } = await readStudy(source);
  const lines = [csvLine(["id", "recording", "age", "sex"])];
  const records = Array.from({ length: count }, (_, row) => {
    const { id, recording, age, sex } = subjects[row % subjects.length];
    const copy = Math.floor(row / subjects.length);
    const original = recording?.path.replace(/\.hea$/, "") ?? "";
    const record = `${copy}/${basename(original)}`;
    writeScaledRecord(original, join(folder, record), 1 - (0.4 * copy * subjects.length) / count);
    lines.push(csvLine([`${copy}-${id}`, record, age, sex]));
    return join(folder, record);
  });
  writeNested(join(folder, "subjects.csv"), lines.join(""));
  return records;
}
