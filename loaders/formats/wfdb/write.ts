import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import type { Recording } from "../../../src/core/signal/recording.js";

export interface WriteOptions {
  /** Stored units per mV. Default 1000, a step of 1 µV and a range of ±32 mV. */
  gain?: number;
  /** Lines for the end of the header. */
  comments?: string[];
}

const missing = -32768;

/** Writes NAME.hea and NAME.dat in WFDB format 16, and returns the header's path. The clock restarts at 0. */
export function writeWfdb(
  folder: string,
  name: string,
  recording: Recording,
  options: WriteOptions = {},
): string {
  const { gain = 1000, comments = [] } = options;
  const { leads, rateHz } = recording;
  if (!/^\w[\w-]*$/.test(name)) {
    throw new RepolarError({
      cause: `"${name}" cannot name a WFDB record`,
      mend: "Use letters, digits, - and _.",
    });
  }
  const oneLine = (text: string): string => text.replace(/\s+/g, " ");
  const sampleCount = leads[0]?.samplesMv.length ?? 0;
  const values = new Int16Array(sampleCount * leads.length);
  const signalLines = leads.map((lead, index) => {
    let checksum = 0;
    for (let i = 0; i < sampleCount; i++) {
      const value = Math.round(lead.samplesMv[i] * gain);
      if (Math.abs(value) > 32767) {
        const cause = `${lead.samplesMv[i]} mV does not fit in 16 bits at ${gain} units per mV`;
        throw new RepolarError({
          file: `${name}.dat`,
          place: `lead ${lead.name}`,
          cause,
          mend: "Lower the gain.",
        });
      }
      checksum += values[i * leads.length + index] = Number.isNaN(value) ? missing : value;
    }
    return `${name}.dat 16 ${gain}(0)/mV 16 0 ${values[index] ?? 0} ${(checksum << 16) >> 16} 0 ${oneLine(lead.name)}`;
  });
  const recordLine = `${name} ${leads.length} ${rateHz} ${sampleCount}`;
  const lines = [recordLine, ...signalLines, ...comments.map((comment) => `# ${oneLine(comment)}`)];
  const headerPath = join(folder, `${name}.hea`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.dat`), values);
  writeFileSync(headerPath, `${lines.join("\n")}\n`);
  return headerPath;
}
