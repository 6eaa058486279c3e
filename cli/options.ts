import { InvalidArgumentError, type Command } from "commander";
import type { StageOptions } from "../loaders/analysis/recordings.js";
import { openCache } from "../loaders/cache/cache.js";
import { usualCache } from "../loaders/study/locate.js";
import { keepHeapSmall, spareTheCompiler } from "./engine-settings.js";
import { createProgress } from "./progress.js";

export interface StageFlags {
  /** False for --no-cache. */
  cache?: string | false;
  threads?: number;
}

export function warn(message: string): void {
  console.error(`Warning: ${message}`);
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number of at least 1.");
}

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number above 0.");
}

/** Reads "I/N". */
export function shard(text: string): { index: number; count: number } {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Give I/N with I from 1 to N, such as 3/10.");
}

/** Adds the argument and flags of every command that analyses a study. */
export function takesStudy(command: Command): Command {
  return command
    .argument(
      "[study]",
      'a study file, a folder that holds one, or "demo" for the synthetic cohort (the default)',
    )
    .option(
      "--cache <dir>",
      "where to keep measurements between runs (default: REPOLAR_CACHE or your cache folder)",
    )
    .option("--no-cache", "neither read nor write the cache")
    .option("--threads <n>", "the number of threads (default: one for each core)", wholeNumber);
}

function usableCache(flag: StageFlags["cache"]): string | undefined {
  if (flag === false) return undefined;
  return flag ? openCache(flag) : usualCache(warn);
}

export function stageOptions({ cache, threads }: StageFlags): StageOptions {
  spareTheCompiler();
  let progress: ReturnType<typeof createProgress> | undefined;
  function onProgress(done: number, total: number): void {
    if (!progress) keepHeapSmall(total);
    progress ??= createProgress("Measuring subjects");
    progress.update(done, total);
    if (done < total) return;
    progress.stop();
    progress = undefined;
  }
  return { cache: usableCache(cache), threads, onProgress };
}
