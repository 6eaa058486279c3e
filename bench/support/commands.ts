import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median } from "simple-statistics";
import { packagePath } from "../../loaders/package-paths.js";
import { scratchFolder } from "../../loaders/scratch.js";

export interface Cost {
  seconds: number;
  /** The sum of the peak resident memory of each Node process, and so an upper bound on their joint peak. */
  peakMb: number;
  stderr: string;
}

const peaks = join(scratchFolder(), "peaks");
const recordPeak = `import { appendFileSync } from "node:fs"; import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => appendFileSync(${JSON.stringify(peaks)}, process.resourceUsage().maxRSS + " "));`;

export function timed(command: string, parameters: string[], { cwd = ".", env = process.env } = {}): Cost {
  writeFileSync(peaks, "");
  const NODE_OPTIONS = `--import data:text/javascript,${encodeURIComponent(recordPeak)}`;
  const startedAt = performance.now();
  const { status, stderr } = spawnSync(command, parameters, {
    cwd,
    env: { ...env, NODE_OPTIONS },
    encoding: "utf8",
  });
  const seconds = (performance.now() - startedAt) / 1000;
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  const peakMb = readFileSync(peaks, "utf8")
    .split(" ")
    .reduce((sum, kilobytes) => sum + Number(kilobytes) / 1024, 0);
  return { seconds, peakMb, stderr };
}

export function repolar(...parameters: string[]): Cost {
  return timed(process.execPath, [packagePath("cli", "repolar.js"), ...parameters]);
}

/** The median seconds of each job. They take turns, so that a change in the machine's load falls on all alike. */
export function medianSeconds(jobs: (() => Cost)[], rounds = 3): number[] {
  const times = Array.from({ length: rounds }, () => jobs.map((job) => job().seconds));
  return jobs.map((_, index) => median(times.map((round) => round[index])));
}
