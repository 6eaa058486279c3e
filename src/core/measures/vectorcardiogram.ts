import { dot } from "../dot.js";
import type { Measures } from "../cohort/subject.js";
import { integralMaps } from "../maps/integrals.js";
import type { IntegralMaps } from "../maps/map-types.js";
import {
  trustedLeads,
  vectorcardiogram,
  vectorProjection,
  type VectorSource,
} from "../maps/vectorcardiogram.js";
import { applyWeights } from "../maps/weights.js";
import { unavailable, type Result } from "../result.js";
import { partOf, shared, type BuiltInMeasure, type MeasureInput, type Outcome } from "./measure.js";
import { references } from "./references.js";

/** The areas under X, Y and Z, in mV·ms. */
type AreaVectors = IntegralMaps & { source: VectorSource };

export const vectorcardiogramOf = shared(({ beat, projection }: MeasureInput) =>
  vectorcardiogram(trustedLeads(beat, projection)),
);

const areasOfBeat = shared((input: MeasureInput): Result<AreaVectors> => {
  const vector = vectorcardiogramOf(input);
  return vector.ok ? { ok: true, source: vector.source, ...integralMaps(vector, input.marks) } : vector;
});

/** Kors' matrix is linear, so it serves integrals as well as samples. */
const areasOfMaps = shared(({ integrals, pointSet: { names } }: Measures): Result<AreaVectors> => {
  const step = vectorProjection(names);
  if (!step.ok) return step;
  const [qrs, stt, qrst] = [integrals.qrs, integrals.stt, integrals.qrst].map((map) =>
    applyWeights(
      step.weights,
      Float64Array.from(step.leadNames, (name) => map[names.indexOf(name)]),
    ),
  );
  return { ok: true, source: step.source, qrs, stt, qrst };
});

const ofAreas = (part: (areas: AreaVectors) => Outcome): Pick<BuiltInMeasure, "compute" | "read"> => ({
  compute: (input) => partOf(areasOfBeat(input), part),
  read: (subject) => partOf(areasOfMaps(subject), part),
});

const degrees = (radians: number): number => (180 * radians) / Math.PI;

/** What is shorter than this, in mV·ms, is rounding error and has no direction. */
const shortest = 1e-9;

const noDirection = unavailable("an area vector has no length, and so no direction");

function qrstAngle({ qrs, stt }: AreaVectors): Outcome {
  const lengths = [Math.hypot(...qrs), Math.hypot(...stt)];
  if (Math.min(...lengths) < shortest) return noDirection;
  return degrees(Math.acos(Math.max(-1, Math.min(1, dot(qrs, stt) / (lengths[0] * lengths[1])))));
}

/** A typed array's own `map` is ten times slower. */
function magnitudes(values: Float64Array): Float64Array {
  const result = values.slice();
  for (let at = 0; at < result.length; at++) result[at] = Math.abs(result[at]);
  return result;
}

function absoluteArea(input: MeasureInput): Outcome {
  return partOf(vectorcardiogramOf(input), (vector) => {
    const leads = vector.leads.map(({ name, samplesMv }) => ({ name, samplesMv: magnitudes(samplesMv) }));
    const [x, y, z] = integralMaps({ ...vector, leads }, input.marks).qrst;
    return x + y + z;
  });
}

const common = { family: "vectorcardiogram", reference: references.waks };
const angle = { ...common, unit: "°", digits: 0 };

export const vectorMeasures: BuiltInMeasure[] = [
  {
    ...common,
    column: "vcg_source",
    label: "source of the vectorcardiogram",
    meaning:
      "the measured X, Y and Z leads where all three are sound (measured), and otherwise Kors' regression on V1 to V6, I and II (kors)",
    reference: references.kors,
    isCategory: true,
    ...ofAreas(({ source }) => source),
  },
  {
    ...angle,
    column: "qrst_angle_deg",
    label: "spatial QRS-T angle",
    meaning: "the angle between the QRS and ST-T area vectors",
    inOverview: true,
    inReview: true,
    ...ofAreas(qrstAngle),
  },
  {
    ...common,
    column: "svg_mv_ms",
    label: "spatial ventricular gradient",
    unit: "mV·ms",
    meaning: "the length of the sum of the QRS and ST-T area vectors",
    inOverview: true,
    ...ofAreas(({ qrst }) => Math.hypot(...qrst)),
  },
  {
    ...angle,
    column: "svg_azimuth_deg",
    label: "azimuth of the ventricular gradient",
    meaning:
      "the gradient's direction in the transverse plane, from 0° at the subject's left to ±180° at the right, positive toward the back",
    ...ofAreas(({ qrst: [x, , z] }) =>
      Math.hypot(x, z) < shortest ? noDirection : degrees(Math.atan2(z, x)),
    ),
  },
  {
    ...angle,
    column: "svg_elevation_deg",
    label: "elevation of the ventricular gradient",
    meaning: "the gradient's angle with the long axis, from 0° toward the feet to 180° toward the head",
    ...ofAreas(({ qrst: [x, y, z] }) =>
      Math.hypot(x, y, z) < shortest ? noDirection : degrees(Math.atan2(Math.hypot(x, z), y)),
    ),
  },
  {
    column: "sai_qrst_mv_ms",
    label: "sum absolute QRST integral",
    unit: "mV·ms",
    meaning: "the sum of the areas under the absolute values of X, Y and Z from QRS onset to T offset",
    reference: references.waks,
    compute: absoluteArea,
  },
];
