/** Splits the per-subject stage over machines that share the cache. Shard I of N takes every Nth subject. */
import { RepolarError } from "../../src/core/errors.js";
import { readOwnMeasures } from "../measures/index.js";
import type { Study } from "../study/study.js";
import { withPool } from "./pool.js";
import { measureSubjects, planSubjects, type Plan, type StageOptions } from "./recordings.js";
import { summaryOf } from "./subject-record.js";
import { wasAttempted } from "./subject-task.js";

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

const shardOf = (row: number, count: number): number => (row % count) + 1;
const isLost = (plan: Plan): boolean => typeof plan !== "string" && !wasAttempted(plan);

/** Measures one shard's subjects into the cache, and returns how many they are. */
export async function measureShard(
  study: Study,
  { index, count }: Shard,
  options: StageOptions,
): Promise<number> {
  if (study.maps) return 0;
  const subjects = study.subjects.filter((_, row) => shardOf(row, count) === index);
  const plans = await planSubjects({ ...study, subjects }, options, await readOwnMeasures(study));
  await withPool(options.threads, (pool) =>
    measureSubjects(plans, pool, (_, { record }) => summaryOf(record), options),
  );
  if (plans.some(isLost)) {
    const mend =
      "Check that its disk has room and that no recording is being written, then run the shard again.";
    throw new RepolarError({
      file: options.cache,
      cause: `shard ${index}/${count} could not be stored in the cache`,
      mend,
    });
  }
  return subjects.length;
}

/** Refuses to merge while any shard's subjects are not in the cache. */
export function assertShardsComplete(plans: Plan[], count: number): void {
  const lost = new Set(plans.flatMap((plan, row) => (isLost(plan) ? [shardOf(row, count)] : [])));
  if (lost.size === 0) return;
  const names = [...lost].sort((a, b) => a - b).map((index) => `${index}/${count}`);
  throw new RepolarError({
    cause: `The cache lacks subjects of shard${lost.size > 1 ? "s" : ""} ${names.join(", ")}`,
    mend: `Run "repolar analyze STUDY --shard ${names[0]}"${lost.size > 1 ? " and the others" : ""} with the same study, measures, cache and version, then merge again.`,
  });
}
