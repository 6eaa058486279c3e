// How often the Explore page finds "patients" who are really controls to differ in a vulnerability index:
// npx tsx bench/patient-null.ts ../shared/data/ptb-xl/all.yaml
import { analyseStudy } from "../loaders/analysis/analyse.js";
import { readStudy } from "../loaders/study/study.js";
import { vulnerabilityIndices } from "../src/core/indices/vulnerability/index.js";
import { createRandom } from "../src/core/random.js";
import { compareGroups } from "../src/core/stats/index.js";

const splits = 1000;
const { cohorts } = await analyseStudy(await readStudy(process.argv[2]));
const normals = cohorts[0].subjects.filter(({ isControl }) => isControl);
const random = createRandom(1);

const rates = [
  [10, 30],
  [30, 30],
  [120, 30],
].map(([controls, patients]) => {
  const rejected = { viMin: 0, viMean: 0, viBest: 0 };
  for (let split = 0; split < splits; split++) {
    const drawn = random.shuffled(normals).slice(0, controls + patients);
    const indices = vulnerabilityIndices(
      drawn.map(({ integrals }, at) => ({ integrals, isControl: at < controls })),
    );
    for (const name of ["viMin", "viMean", "viBest"] as const) {
      const values = indices.map((own) => own[name]);
      const test = compareGroups(values.slice(controls), values.slice(0, controls));
      if (test.ok && test.p < 0.05) rejected[name]++;
    }
  }
  const shares = Object.entries(rejected).map(([name, count]) => [`${name} %`, (100 * count) / splits]);
  return { controls, patients, ...Object.fromEntries(shares) };
});
console.table(rates);
