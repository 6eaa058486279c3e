/**
 * The WFDB hot path beside a bare loop over the same bytes, and memory over a 24-hour recording.
 *
 *     npx tsx bench/readers.ts
 */
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openRecording, writeWfdb } from "../loaders/formats/index.js";

const folder = mkdtempSync(join(tmpdir(), "repolar-readers-"));
const leadCount = 12;

function cpuMs(work: () => unknown, repeats = 1): number {
  const started = process.cpuUsage();
  for (let i = 0; i < repeats; i++) work();
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1000 / repeats;
}

/** The least that any reader must do: fetch the bytes, part the leads and scale them. */
function bareRead(): Float64Array[] {
  const bytes = readFileSync(join(folder, "short.dat"));
  const values = new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
  return Array.from({ length: leadCount }, (_, lead) => {
    const samples = new Float64Array(values.length / leadCount);
    for (let i = 0; i < samples.length; i++) samples[i] = values[i * leadCount + lead] / 1000;
    return samples;
  });
}

function timeShortRecord(): void {
  const leads = "I II III aVR aVL aVF V1 V2 V3 V4 V5 V6".split(" ").map((name, lead) => ({
    name,
    samplesMv: Float64Array.from({ length: 5000 }, (_, i) => Math.sin(i / 20 + lead)),
  }));
  const path = writeWfdb(folder, "short", { rateHz: 500, startMs: 0, leads });
  const open = () => openRecording(path, { allowedFolders: [folder] });
  const works = [bareRead, open, () => open().read(0, 5000)];
  const rounds = Array.from({ length: 6 }, () => works.map((work) => cpuMs(work, 1000)));
  const [bare, opened, read] = works.map((_, index) => Math.min(...rounds.map((round) => round[index])));
  console.log(`10 s, 12 leads: open ${opened.toFixed(3)} ms, open and read ${read.toFixed(3)} ms of CPU`);
  console.log(`  ${(read / bare).toFixed(2)} times a bare loop (${bare.toFixed(3)} ms)`);
}

/** The samples are zeros in a sparse file, which takes no room on disk. */
function walkDay(format: string, header: Buffer, headerText?: string): void {
  const path = join(folder, `${format}.dat`);
  writeFileSync(path, header);
  truncateSync(path, header.length + 2 * leadCount * 86_400_000);
  if (headerText) writeFileSync(join(folder, `${format}.hea`), headerText);
  const file = openRecording(path);
  let peakBytes = 0;
  const ms = cpuMs(() => {
    for (let from = 0; from < file.sampleCount; from += 300_000) {
      file.read(from, from + 300_000);
      peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
    }
  });
  rmSync(path);
  const hours = file.sampleCount / file.rateHz / 3600;
  console.log(
    `${file.format}, ${hours} h: ${(ms / 1000).toFixed(1)} s of CPU, peak ${Math.round(peakBytes / 1e6)} MB`,
  );
}

function edfHeader(): Buffer {
  const field = (value: string | number, width: number, count = 1): string =>
    String(value).padEnd(width).repeat(count);
  const each = (value: string | number, width = 8): string => field(value, width, leadCount);
  const fixed = [field(0, 184), field(256 * 13, 52), field(86_400, 8), field(1, 8), field(leadCount, 4)];
  const signals = [each("", 96), each("uV"), each(-1000), each(1000), each(-1000), each(1000), each("", 80)];
  return Buffer.from([...fixed, ...signals, each(1000), each("", 32)].join(""));
}

function ishneHeader(): Buffer {
  const header = Buffer.alloc(522);
  header.write("ISHNE1.0");
  header.writeUInt32LE(86_400_000, 14);
  header.writeUInt32LE(522, 22);
  header.writeInt16LE(leadCount, 156);
  header.writeInt16LE(1000, 272);
  for (let lead = 0; lead < leadCount; lead++) header.writeInt16LE(1000, 206 + 2 * lead);
  return header;
}

try {
  timeShortRecord();
  walkDay("wfdb", Buffer.alloc(0), `wfdb 12 1000 86400000\n${"wfdb.dat 16 1000\n".repeat(leadCount)}`);
  walkDay("edf", edfHeader());
  walkDay("ishne", ishneHeader());
} finally {
  rmSync(folder, { recursive: true });
}
