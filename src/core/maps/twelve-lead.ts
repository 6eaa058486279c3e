import { rememberByNames } from "../remember.js";
import { unavailable, type Result } from "../result.js";
import type { Recording } from "../signal/recording.js";
import { listSome } from "../text.js";
import { twelveLeadPlaces } from "./grid.js";
import type { PointSet, Projection } from "./map-types.js";
import { applyWeights, combineRows, leadsRead } from "./weights.js";

export const twelveLeadPointSet: PointSet = {
  kind: "twelve-lead",
  key: "twelve-lead",
  names: twelveLeadPlaces.map(({ lead }) => lead),
};

const chestLeads = twelveLeadPointSet.names.slice(0, 6);

/** Each limb lead as multiples of I and II. */
const limbLeads = new Map<string, [number, number]>([
  ["I", [1, 0]],
  ["II", [0, 1]],
  ["III", [-1, 1]],
  ["aVR", [-1 / 2, -1 / 2]],
  ["aVL", [1, -1 / 2]],
  ["aVF", [-1 / 2, 1]],
  ["VR", [-1 / 3, -1 / 3]],
  ["VL", [2 / 3, -1 / 3]],
  ["VF", [-1 / 3, 2 / 3]],
]);

/** Room for Frank's three leads and for six right-sided and posterior ones. More make it another lead system. */
const mostExtraLeads = 9;

export const isLimbLead = (name: string): boolean => limbLeads.has(name);

export function isStandardLead(name: string): boolean {
  return limbLeads.has(name) || chestLeads.includes(name);
}

export function isTwelveLead(leadNames: string[]): boolean {
  return (
    chestLeads.every((name) => leadNames.includes(name)) &&
    leadNames.filter((name) => limbLeads.has(name)).length >= 2 &&
    leadNames.filter((name) => !isStandardLead(name)).length <= mostExtraLeads
  );
}

/** The least-squares weights that give one limb lead from others; none when these all point the same way. */
function limbWeights(target: string, sources: string[]): number[] | undefined {
  const [[onI, onII], ...axes] = [target, ...sources].map((name) => limbLeads.get(name) ?? [0, 0]);
  const [xx, xy, yy] = [0, 1, 2].map((power) =>
    axes.reduce((sum, [x, y]) => sum + x ** (2 - power) * y ** power, 0),
  );
  const determinant = xx * yy - xy * xy;
  if (determinant < 1e-9) return undefined;
  return axes.map(([x, y]) => (onI * (yy * x - xy * y) + onII * (xx * y - xy * x)) / determinant);
}

/** The nine electrode potentials against Wilson's terminal. Any two sound limb leads stand in for I and II. */
export function twelveLeadProjection(leadNames: string[], badLeads: string[]): Result<Projection> {
  const badChest = chestLeads.filter((name) => badLeads.includes(name));
  if (badChest.length > 0) {
    const subject = badChest.length === 1 ? `lead ${badChest[0]} is` : `leads ${listSome(badChest)} are`;
    return unavailable(
      `${subject} faulty, and a chest lead cannot be rebuilt from the rest of a 12-lead ECG`,
    );
  }
  const stored = [...limbLeads.keys()].filter((name) => leadNames.includes(name));
  const sound = stored.filter((name) => !badLeads.includes(name));
  const limbs = sound.includes("I") && sound.includes("II") ? ["I", "II"] : sound;
  const rows = chestLeads.map((name) => [...chestLeads, ...limbs].map((other) => Number(other === name)));
  for (const point of ["VR", "VL", "VF"]) {
    const weights = limbWeights(point, limbs);
    if (!weights) {
      return unavailable(
        `two independent limb leads are needed, and the sound ones are: ${listSome(sound) || "none"}`,
      );
    }
    rows.push([...chestLeads.map(() => 0), ...weights]);
  }
  return {
    ok: true,
    pointSet: twelveLeadPointSet,
    method: "twelve-lead",
    leadNames: [...chestLeads, ...limbs],
    weights: Float64Array.from(rows.flat()),
    rebuiltLeads: ["I", "II"].filter((name) => stored.includes(name) && badLeads.includes(name)),
    warnings: [],
  };
}

/** V1 to V6, I = VL − VR and II = VF − VR, from the nine points. */
const eightFromNine = [
  ...chestLeads.map((name) => twelveLeadPointSet.names.map((other) => Number(other === name))),
  [0, 0, 0, 0, 0, 0, -1, 1, 0],
  [0, 0, 0, 0, 0, 0, -1, 0, 1],
];

/** The eight independent leads of a 12-lead ECG, from any sound leads that determine them. */
export const eightLeadProjection = rememberByNames((leadNames): Result<Projection> => {
  const absent = chestLeads.filter((name) => !leadNames.includes(name));
  const nine = twelveLeadProjection(leadNames, absent);
  if (!nine.ok) return nine;
  const names = [...chestLeads, "I", "II"];
  const pointSet: PointSet = { kind: "leads", key: `leads:${names.join()}`, names };
  return { ...nine, pointSet, weights: combineRows(eightFromNine, nine.weights) };
});

/** Rounding to a recorder's step, at most 10 µV, leaves less than this between a lead and its derived copy. */
const derivedWithinMv = 0.01;

/**
 * Most recorders compute the other limb leads from I and II, and then they repeat the fault of either. Finds a
 * rebuilt lead that comes out the same as the faulty one.
 */
export function leadWithSharedFault(projection: Projection, beat: Recording): string | undefined {
  const sources = leadsRead(beat, projection).slice(chestLeads.length);
  const names = sources.map(({ name }) => name);
  return projection.rebuiltLeads.find((name) => {
    const weights = Float64Array.from(limbWeights(name, names) ?? []);
    const faulty = beat.leads.find((lead) => lead.name === name)?.samplesMv;
    if (!faulty) return false;
    const differences = faulty.map((value, index) => {
      const perLead = Float64Array.from(sources, ({ samplesMv }) => samplesMv[index]);
      return applyWeights(weights, perLead)[0] - value;
    });
    const mean = differences.reduce((sum, value) => sum + value, 0) / differences.length;
    const variance = differences.reduce((sum, value) => sum + (value - mean) ** 2, 0) / differences.length;
    return Math.sqrt(variance) < derivedWithinMv;
  });
}
