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

/** Writes a study of differently scaled copies of PTB-XL's records. It serves only to measure speed. */
export async function writeScaledCopies(ptbXl: string, folder: string, copies: number): Promise<string[]> {
  const { subjects } = await readStudy(join(ptbXl, "all.yaml"));
  const lines = [csvLine(["id", "recording", "age", "sex"])];
  const records: string[] = [];
  for (let copy = 0; copy < copies; copy++) {
    for (const { id, recording, age, sex } of subjects) {
      const source = recording?.path ?? "";
      const record = `${copy}/${basename(source)}`;
      writeScaledRecord(source, join(folder, record), 1 - (0.4 * copy) / copies);
      lines.push(csvLine([`${copy}-${id}`, record, age, sex]));
      records.push(join(folder, record));
    }
  }
  writeNested(join(folder, "subjects.csv"), lines.join(""));
  return records;
}
