import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { sum } from "simple-statistics";
import { dot } from "../dot.js";
import { project } from "../maps/projection.js";
import { eightLeadProjection, isLimbLead } from "../maps/twelve-lead.js";
import { leadsRead } from "../maps/weights.js";
import { unavailable, type Result } from "../result.js";
import { sampleOfTime, type Lead } from "../signal/recording.js";
import { partOf, shared, type BuiltInMeasure, type MeasureInput, type Outcome } from "./measure.js";
import { references } from "./references.js";

/** The leads behind the maps. Any two limb leads determine the others, which would only weigh them twice. */
function independentLeads({ beat, projection }: MeasureInput): Lead[] {
  const eight = projection.method === "twelve-lead" ? eightLeadProjection(projection.leadNames) : undefined;
  if (eight?.ok)
    return eight.leadNames.join() === eight.pointSet.names.join()
      ? leadsRead(beat, eight)
      : project(eight, beat).leads;
  const leads = leadsRead(beat, projection);
  const spare = leads.filter(({ name }) => isLimbLead(name)).slice(2);
  return leads.filter((lead) => !spare.includes(lead));
}

/** The energy of each component from QRS offset to T offset, largest first. Nothing is centred: zero is the baseline. */
const energiesOf = shared((input: MeasureInput): Result<{ values: number[] }> => {
  const { beat, marks } = input;
  const from = Math.ceil(sampleOfTime(beat, marks.qrsOffsetMs) - 1e-6);
  const to = Math.floor(sampleOfTime(beat, marks.tOffsetMs) + 1e-6);
  const rows = independentLeads(input).map(({ samplesMv }) => samplesMv.subarray(from, to + 1));
  if (to - from < 3) return unavailable("the ST-T interval has fewer than four samples");
  const products = new Matrix(rows.length, rows.length);
  rows.forEach((row, first) => {
    for (let second = 0; second <= first; second++) {
      const product = dot(row, rows[second]);
      products.set(first, second, product).set(second, first, product);
    }
  });
  // The decomposition never ends on a missing value.
  if (!(products.trace() > 0)) return unavailable("the ST-T interval is flat, or lacks samples");
  const { realEigenvalues } = new EigenvalueDecomposition(products, { assumeSymmetric: true });
  return { ok: true, values: realEigenvalues.map((value) => Math.max(0, value)).sort((a, b) => b - a) };
});

function ofComponents(input: MeasureInput, least: number, part: (values: number[]) => number): Outcome {
  return partOf(energiesOf(input), ({ values }) =>
    values.length >= least ? part(values) : unavailable(`there are fewer than ${least} independent leads`),
  );
}

export const tComponents: BuiltInMeasure[] = [
  {
    column: "t_pca_ratio",
    label: "T-wave PCA ratio",
    digits: 3,
    meaning:
      "the second singular value divided by the first, of the independent leads from QRS offset to T offset",
    reference: references.kesek,
    compute: (input) => ofComponents(input, 2, ([first, second]) => Math.sqrt(second / first)),
  },
  {
    column: "t_residuum_pct",
    label: "T-wave residuum",
    unit: "%",
    meaning: "the share of the T wave's energy that lies beyond its first three principal components",
    reference: references.kesek,
    compute: (input) => ofComponents(input, 4, (values) => (100 * sum(values.slice(3))) / sum(values)),
  },
];
