import { readFileSync } from "node:fs";
import { measureAcm } from "../../src/core/indices/acm.js";
import { integralMaps } from "../../src/core/maps/integrals.js";
import { chooseProjection } from "../../src/core/maps/projection.js";

export const expected = JSON.parse(readFileSync(new URL("fixtures/expected.json", import.meta.url), "utf8"));

const leadNames = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"];
export const projection = chooseProjection({ leadNames });

/** The sum of bell-shaped waves from which expected.py made a subject's values. */
export function beatOf({ gains }) {
  const leads = leadNames.map((name, lead) => ({
    name,
    samplesMv: Float64Array.from({ length: 150 }, (_, index) =>
      expected.waves.reduce(
        (sum, [at, sd], wave) =>
          sum + gains[wave][lead] * Math.exp(-0.5 * ((100 + 4 * index - at) / sd) ** 2),
        0,
      ),
    ),
  }));
  return { rateHz: 250, startMs: 100, leads };
}

export const cohort = {
  pointSet: projection.pointSet,
  hasControls: false,
  subjects: expected.subjects.map((subject, index) => ({
    id: `s${index}`,
    sex: subject.sex,
    age: 18 + (index % 8),
    isControl: true,
    covariates: {},
    pointSet: projection.pointSet,
    integrals: integralMaps(beatOf(subject), subject.marks, projection),
    sttMs: subject.marks.tOffsetMs - subject.marks.qrsOffsetMs,
    acm: measureAcm(beatOf(subject), subject.marks, projection),
  })),
};
