// How often 95% intervals of the slope of an index on RR cover its true value, which is the mean slope over
// all trials. Cohorts are synthetic, from an endless population that is modelled on a study's controls.
//   npx tsx bench/slope-coverage.ts STUDY [TRIALS]
import type { MeasuredSubject } from "../src/core/cohort/subject.js";
import { vulnerabilityIndices } from "../src/core/indices/vulnerability/index.js";
import { createRandom } from "../src/core/random.js";
import { sharedControlsJackknife } from "../src/core/reports/index.js";
import { linearRegression } from "../src/core/stats/index.js";
import { covers, percentOf, studyControls } from "./vulnerability-trials.js";

const indexNames = ["vi_min", "vi_mean"] as const;
const trials = Number(process.argv[3] ?? 1000);
const real = (await studyControls(process.argv[2])).filter(({ rrMs }) => rrMs !== undefined);
const random = createRandom(1);

/** A real subject moved by a random mix of the differences between others, so that no two are alike. */
function drawSubject(isControl: boolean): MeasuredSubject {
  const pick = (): MeasuredSubject => real[random.integer(real.length)];
  const terms: [MeasuredSubject, number][] = [[pick(), 1]];
  for (let term = 0; term < 4; term++) {
    const weight = random.normal(0, 0.25);
    terms.push([pick(), weight], [pick(), -weight]);
  }
  const mix = (read: (subject: MeasuredSubject) => number): number =>
    terms.reduce((sum, [subject, weight]) => sum + weight * read(subject), 0);
  const [qrs, stt, qrst] = (["qrs", "stt", "qrst"] as const).map((wave) =>
    real[0].integrals[wave].map((_, point) => mix(({ integrals }) => integrals[wave][point])),
  );
  return { ...terms[0][0], isControl, rrMs: mix(({ rrMs = NaN }) => rrMs), integrals: { qrs, stt, qrst } };
}

const designs = [
  { name: "30 subjects", count: 30, controls: 30 },
  { name: "106 subjects", count: 106, controls: 106 },
  { name: "106, RR unrelated", count: 106, controls: 106, unrelated: true },
  { name: "150 with 20 controls", count: 150, controls: 20 },
  { name: "300, jackknife on 120", count: 300, controls: 300, mostPairs: 120 ** 2 },
];
const rows = designs.flatMap(({ name, count, controls, mostPairs, unrelated }) => {
  const runs = Array.from({ length: trials }, (_, seed) => {
    const subjects = Array.from({ length: count }, (_, at) => drawSubject(at < controls));
    if (unrelated) for (const subject of subjects) subject.rrMs = drawSubject(true).rrMs;
    const indices = vulnerabilityIndices(subjects);
    const shared = sharedControlsJackknife(subjects, { alpha: "reject", seed, mostPairs });
    const rr = subjects.map(({ rrMs }) => rrMs);
    return indexNames.map((index) => {
      const values = indices.map((own) => (index === "vi_min" ? own.viMin : own.viMean));
      const plain = linearRegression(rr, values);
      const jackknife = shared.slope(index, values, { RR: rr });
      if (!plain.ok || !jackknife.ok) throw new Error("A trial gave no slope.");
      return { plain, jackknife };
    });
  });
  return indexNames.map((index, at) => {
    const fits = runs.map((run) => run[at]);
    const [slope, r] = (["slope", "r"] as const).map(
      (key) => fits.reduce((sum, { plain }) => sum + plain[key], 0) / trials,
    );
    return {
      cohort: name,
      index,
      "least squares": percentOf(fits, ({ plain }) => covers(plain, slope)),
      jackknife: percentOf(fits, ({ jackknife }) => covers(jackknife, slope)),
      "wholly above": percentOf(fits, ({ jackknife }) => (jackknife.interval?.[0] ?? NaN) > slope),
      "Fisher's r": percentOf(fits, ({ plain }) => covers(plain.effectSize, r)),
      "jackknife's r": percentOf(fits, ({ jackknife }) => covers(jackknife.effectSize, r)),
    };
  });
});
console.log(`Coverage in ${trials} synthetic cohorts modelled on ${real.length} controls`);
console.table(rows);
