import { symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { measureSubject } from "../../loaders/analysis/measure-subject.js";
import { planSubjects } from "../../loaders/analysis/recordings.js";
import { storeSubject } from "../../loaders/analysis/subject-task.js";
import { openCache } from "../../loaders/cache/cache.js";
import { writeNested } from "../../loaders/files.js";
import { readStudy } from "../../loaders/study/study.js";
import { csvLine } from "../../src/core/csv.js";
import type { IntegralMaps } from "../../src/core/maps/map-types.js";
import { createRandom } from "../../src/core/random.js";

const random = createRandom(1);

function disturbed(maps: IntegralMaps): IntegralMaps {
  const [qrs, stt] = [maps.qrs, maps.stt].map((map) => map.map((value) => value * random.normal(1, 0.1)));
  return { qrs, stt, qrst: qrs.map((value, point) => value + stt[point]) };
}

/**
 * Writes a large study, and fills its cache as shards would, without the hours that they would take. Each subject gets
 * what one of the source's recordings gave, with its integral maps disturbed. It serves only to measure the merge and
 * the site. Returns the first id.
 */
export async function writeMeasuredStudy(
  source: string,
  folder: string,
  cacheRoot: string,
  count: number,
): Promise<string> {
  const original = await readStudy(source);
  const plans = await planSubjects(original);
  const sources = plans.flatMap((plan, row) =>
    typeof plan === "string"
      ? []
      : { entry: original.subjects[row], job: plan.job, ...measureSubject(plan.job) },
  );
  const folders = [...new Set(sources.map(({ job }) => dirname(job.path)))];
  const lines = [csvLine(["id", "recording", "age", "sex"])];
  for (let row = 0; row < count; row++) {
    const { entry, job } = sources[row % sources.length];
    const copy = Math.floor(row / sources.length);
    const path = `${copy}-${folders.indexOf(dirname(job.path))}/${basename(job.path)}`;
    lines.push(csvLine([`${copy}-${entry.id}`, path, entry.age, entry.sex]));
  }
  writeNested(join(folder, "subjects.csv"), lines.join(""));
  writeNested(join(folder, "study.yaml"), "synthetic: true\n");
  for (let copy = 0; copy * sources.length < count; copy++)
    folders.forEach((target, at) => symlinkSync(target, join(folder, `${copy}-${at}`), "junction"));

  const tasks = await planSubjects(await readStudy(folder), { cache: openCache(cacheRoot) });
  tasks.forEach((task, row) => {
    const { outcome, detail } = sources[row % sources.length];
    const measures = outcome.measures && {
      ...outcome.measures,
      integrals: disturbed(outcome.measures.integrals),
    };
    if (typeof task !== "string")
      storeSubject(task, { outcome: { ...outcome, measures }, detail }, Date.now());
  });
  return `0-${sources[0].entry.id}`;
}
