// How often the tests of the age report reject on random splits of real normal ECGs, where no difference is
// true, and how often their intervals cover a difference that is put in.
//   npx tsx bench/null-splits.ts STUDY [SPLITS]
import { defaultSettings } from "../src/core/settings.js";
import type { MeasuredSubject } from "../src/core/cohort/subject.js";
import { createRandom } from "../src/core/random.js";
import { judgeContrast, relabelGroups } from "../src/core/reports/index.js";
import type { Relabelled } from "../src/core/reports/tools/contrast.js";
import { measureNames } from "../src/core/reports/tools/scores.js";
import { compareGroups, summarise, tTest, type StatisticalResult } from "../src/core/stats/index.js";
import { covers, percentOf, scaled, studyControls } from "./vulnerability-trials.js";

type GroupComparison = ReturnType<typeof relabelGroups>;

const ownScores = ({ scores }: GroupComparison["alpha"]) => [scores[1][1], scores[0][0]] as const;

const groupSize = 29;
const splits = Number(process.argv[3] ?? 2000);
const normals = await studyControls(process.argv[2]);
const random = createRandom(1);

function trials(count: number, change: (subject: MeasuredSubject) => MeasuredSubject): GroupComparison[] {
  return Array.from({ length: count }, (_, seed) => {
    const drawn = random.shuffled(normals);
    const older = drawn.slice(groupSize, 2 * groupSize).map(change);
    return relabelGroups([drawn.slice(0, groupSize), older], { ...defaultSettings, seed });
  });
}

const rejects = (result: StatisticalResult): boolean => result.ok && result.p < 0.05;

function contrastsOf(run: GroupComparison): Record<string, StatisticalResult> {
  const contrasts = [
    ...measureNames.map((name) => [name, run[name].difference] as const),
    ...(["vi_min", "vi_mean"] as const).flatMap((name) => [
      [`${name}, older minus younger controls`, run[name].controlAge as Relabelled] as const,
      [`${name}, other minus own group`, run[name].mismatch as Relabelled] as const,
    ]),
  ];
  return Object.fromEntries(
    contrasts.map(([key, contrast]) => [key, judgeContrast(contrast, 0).permutation]),
  );
}

function printRates(runs: GroupComparison[], isNull: boolean): void {
  const contrasts = runs.map(contrastsOf);
  const rows = Object.keys(contrasts[0]).map((key) => {
    const tests = contrasts.map((run) => run[key]);
    const mean = summarise(tests.map((test) => (test.ok ? test.estimate : undefined)));
    const truth = isNull || !mean.ok ? 0 : mean.mean;
    const name = measureNames.find((measure) => measure === key);
    const byPaper = name && {
      "t-test rejects": percentOf(runs, (run) =>
        rejects(tTest(...ownScores(run[name]), { equalVariance: true })),
      ),
      "paper's rule rejects": percentOf(runs, (run) =>
        rejects(compareGroups(...ownScores(run[name]), { equalVariance: true })),
      ),
    };
    const row = {
      ...byPaper,
      "permutation rejects": percentOf(tests, rejects),
      ...(!isNull && {
        "true difference": truth.toFixed(2),
        covered: percentOf(tests, (test) => covers(test, truth)),
      }),
    };
    return [key, row];
  });
  console.table(Object.fromEntries(rows));
}

console.log(`${splits} random splits of ${normals.length} controls into ${groupSize} + ${groupSize}`);
printRates(
  trials(splits, (subject) => subject),
  true,
);
console.log(`${Math.round(splits / 3)} such splits, with the maps of one group made 1.25 times as large`);
printRates(
  trials(Math.round(splits / 3), (subject) => scaled(subject, 1.25)),
  false,
);
