// How often a true null is rejected when each person has two recordings, with and without subjects.person. Each
// real recording is cut into halves, and its people are split at random into two groups.
//   npx tsx bench/repeat-splits.ts STUDY [SPLITS]
import { join } from "node:path";
import { analyseStudy } from "../loaders/analysis/analyse.js";
import { writeNested } from "../loaders/files.js";
import { openRecording } from "../loaders/formats/index.js";
import { scratchFolder } from "../loaders/scratch.js";
import { readStudy } from "../loaders/study/study.js";
import { csvLine } from "../src/core/csv.js";
import { createRandom } from "../src/core/random.js";
import { judgeContrast, relabelGroups } from "../src/core/reports/index.js";
import { measureNames } from "../src/core/reports/tools/scores.js";
import { defaultSettings } from "../src/core/settings.js";
import { percentOf } from "./vulnerability-trials.js";

const groupSize = 29;
const splits = Number(process.argv[3] ?? 2000);
const folder = scratchFolder();
const { subjects } = await readStudy(process.argv[2]);

const table = [csvLine(["id", "recording", "whose"])];
subjects.forEach(({ recording }, person) => {
  const file = openRecording(recording?.path ?? "", {});
  const middle = file.sampleCount >> 1;
  for (const half of [0, 1]) {
    const { leads, rateHz } = file.read(half * middle, (half + 1) * middle);
    const samples = Array.from({ length: middle }, (_, at) =>
      csvLine([(1000 * at) / rateHz, ...leads.map((lead) => lead.samplesMv[at])]),
    );
    const name = `${person}-${half}.csv`;
    writeNested(
      join(folder, name),
      csvLine(["time_ms", ...leads.map((lead) => lead.name)]) + samples.join(""),
    );
    table.push(csvLine([name, name, person]));
  }
});
writeNested(join(folder, "subjects.csv"), table.join(""));

async function rejections(keys: string): Promise<Record<string, string>> {
  writeNested(
    join(folder, "study.yaml"),
    `recordings: { unit: mV }\npublish: { covariates: [whose] }\n${keys}`,
  );
  const reported = (await analyseStudy(await readStudy(folder))).cohort?.subjects ?? [];
  const people = [...new Set(reported.map(({ covariates }) => covariates.whose))];
  const random = createRandom(1);
  const runs = Array.from({ length: splits }, (_, seed) => {
    const drawn = random.shuffled(people);
    const groupFrom = (first: number): typeof reported => {
      const members = new Set(drawn.slice(first, first + groupSize));
      return reported.filter(({ covariates }) => members.has(covariates.whose));
    };
    const run = relabelGroups([groupFrom(0), groupFrom(groupSize)], {
      ...defaultSettings,
      seed,
      resamples: 399,
    });
    return measureNames.map((name) => judgeContrast(run[name].difference, 0).permutation);
  });
  const rates = measureNames.map((name, at) => [
    name,
    percentOf(runs, (run) => run[at].ok && run[at].p < 0.05),
  ]);
  return { "recordings reported": String(reported.length), ...Object.fromEntries(rates) };
}

console.log(`Rejections in ${splits} random splits into ${groupSize} + ${groupSize} people`);
console.table({
  "without subjects.person": await rejections(""),
  "with subjects.person": await rejections("subjects: { person: whose }"),
});
