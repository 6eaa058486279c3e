// How often the Explore page's tests of the indices find a difference that is not there, and how often the interval of
// an AUC misses the true one. The study needs some hundreds of controls, and patients:
// npx tsx bench/patient-null.ts STUDY [SPLITS]
import { analyseStudy } from "../loaders/analysis/analyse.js";
import { readStudy } from "../loaders/study/study.js";
import type { MeasuredSubject, SubjectRow } from "../src/core/cohort/subject.js";
import { describeMeasures } from "../src/core/measures/describe.js";
import { cohortMeasures } from "../src/core/measures/evaluate.js";
import { createRandom } from "../src/core/random.js";
import { membersOf, numbersOf } from "../src/core/reports/explore/columns.js";
import { explore } from "../src/core/reports/explore/exploration.js";
import { rocOf } from "../src/core/reports/explore/roc.js";
import { withEvenCounts } from "../src/core/reports/explore/shared-controls.js";
import * as stats from "../src/core/stats/index.js";

const splits = Number(process.argv[3] ?? 1000);
const { cohorts } = await analyseStudy(await readStudy(process.argv[2]));
const [normals, patients] = [true, false].map((role) =>
  cohorts[0].subjects.filter(({ isControl }) => isControl === role),
);
const indices = describeMeasures().flatMap(({ column, sharesControls }) => (sharesControls ? column : []));
// The allowance for shared controls was chosen on the splits of seed 1.
const random = createRandom(2);

/** The rows of a study whose first subjects are its controls. */
function rowsOf(subjects: MeasuredSubject[], controls: number): SubjectRow[] {
  const dealt = subjects.map((subject, at) => ({ ...subject, isControl: at < controls }));
  return cohortMeasures(dealt).map(({ values }, at) => {
    const { id, age, sex, isControl } = dealt[at];
    return { ...values, id, status: "ok", age, sex, role: isControl ? "control" : "patient" };
  });
}

const byRole = (rows: SubjectRow[], name: string): [stats.Sample, stats.Sample] => [
  numbersOf(membersOf(rows, "role", "patient"), name),
  numbersOf(membersOf(rows, "role", "control"), name),
];

const rejects = (result?: stats.StatisticalResult): boolean => !!result?.ok && result.p < 0.05;

const misses = (result: stats.StatisticalResult | undefined, truth: number): boolean =>
  !!result?.ok && !!result.interval && (result.interval[0] > truth || result.interval[1] < truth);

/** The errors in one split, in which the "patients" are controls too. */
function errorsOf(raw: SubjectRow[], name: string): Record<string, boolean> {
  const rows = withEvenCounts(raw);
  const { tests } = explore(rows, { measure: name, against: "role", adjustFor: ["age", "sex"] });
  const testOf = (key: string): stats.StatisticalResult | undefined =>
    tests.find((test) => test.key === key)?.result;
  const [x, isPatient] = [numbersOf(rows, name), rows.map(({ role }) => role === "patient")];
  const times = rows.map(() => -Math.log(1 - random.uniform()));
  const events = rows.map(() => random.uniform() < 0.7);
  return {
    "plain: first test": rejects(stats.compareGroups(...byRole(raw, name))),
    "plain: Welch's test": rejects(stats.tTest(...byRole(raw, name))),
    "plain: DeLong's interval misses": misses(stats.rocCurve(...byRole(raw, name)), 0.5),
    "first test": rejects(tests[0].result),
    "t-test": rejects(testOf("means")),
    "rank test": rejects(testOf("rank")),
    "adjusted test": rejects(testOf("adjusted")),
    "AUC's interval misses": misses(testOf("roc"), 0.5),
    "logistic, of the role": rejects(stats.logisticRegression(isPatient, { x })),
    "logistic, of a random outcome": rejects(stats.logisticRegression(events, { x })),
    "Cox, of random times": rejects(stats.coxRegression(times, events, { x })),
  };
}

/** With true patients, drawn with replacement since they are few. The true area is taken as the mean of all splits. */
function missesWithPatients(controls: number, others: number): Record<string, number> {
  const areas = Array.from({ length: splits }, () => {
    const drawn = [
      ...random.shuffled(normals).slice(0, controls),
      ...Array.from({ length: others }, () => patients[random.integer(patients.length)]),
    ];
    const rows = withEvenCounts(rowsOf(drawn, controls));
    return indices.map((name) => rocOf(...byRole(rows, name), { sharedControls: controls }).result);
  });
  const rates = indices.map((name, at) => {
    const own = areas.map((split) => split[at]).filter((area) => area.ok);
    const truth = own.reduce((sum, { estimate }) => sum + estimate, 0) / own.length;
    return [name, (100 * own.filter((area) => misses(area, truth)).length) / splits];
  });
  return Object.fromEntries(rates);
}

for (const [controls, others] of [
  [5, 30],
  [10, 30],
  [30, 30],
  [120, 30],
]) {
  const rates: Record<string, Record<string, number>> = {};
  for (let split = 0; split < splits; split++) {
    const rows = rowsOf(random.shuffled(normals).slice(0, controls + others), controls);
    for (const name of indices) {
      for (const [test, isWrong] of Object.entries(errorsOf(rows, name)))
        (rates[test] ??= {})[name] = (rates[test][name] ?? 0) + (100 * Number(isWrong)) / splits;
    }
  }
  rates["AUC's interval misses, true patients"] = missesWithPatients(controls, others);
  console.log(`\n${controls} controls and ${others} others, % of ${splits} splits: ${indices.join(", ")}`);
  for (const [test, own] of Object.entries(rates))
    console.log(test.padEnd(38), indices.map((name) => own[name].toFixed(1).padStart(5)).join(""));
}
