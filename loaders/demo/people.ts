import { createRandom, type Random } from "../../src/core/random.js";
import type { Sex } from "../../src/core/cohort/subject.js";
import {
  type Focus,
  type RepolarisationPattern,
  sinusFoci,
  typicalPattern,
} from "../../src/core/simulation/surface/timing.js";
import { add } from "../../src/core/simulation/surface/vector.js";
import { type HeartShape, typicalHeart } from "../../src/core/simulation/surface/ventricles.js";

/** Everything that sets one synthetic person's recording. docs/demo.md lists these effects. */
export interface DemoPerson {
  id: string;
  age: number;
  sex: Sex;
  heart: HeartShape;
  foci: Focus[];
  /** Scales all activation times. */
  conductionTime: number;
  pattern: RepolarisationPattern;
  rrMs: number;
  /** The mean repolarisation time, from the start of activation, at an RR interval of one second. */
  repolarisationMs: number;
  prMs: number;
  breathHz: number;
  /** The amplitude of the RR interval's swing with breathing. */
  rrSwingMs: number;
  noiseMv: number;
  durationS: number;
  hasEctopicBeat: boolean;
  fault?: "flat" | "noisy";
  /** Draws whatever varies within the recording. */
  random: Random;
}

const seed = 1;
const peopleCount = 106;
const faults: Record<number, DemoPerson["fault"]> = { 23: "flat", 64: "noisy" };

function durationOf(number: number): number {
  if (number === 1) return 180;
  return number % 6 === 1 ? 60 : 6;
}

function drawPerson(number: number): DemoPerson {
  const random = createRandom(seed, number);
  const around = (mean: number, sd: number): number =>
    mean + sd * Math.max(-2.5, Math.min(2.5, random.normal()));
  // The sexes alternate, and the turn changes every six so that the long recordings hold both.
  const isFemale = (number + Math.floor((number - 1) / 6)) % 2 === 0;
  const rrMs = around(isFemale ? 840 : 890, 110);
  const contrast = around(isFemale ? 0.85 : 1, 0.12) * Math.sqrt(rrMs / 860);
  return {
    id: `S${String(number).padStart(3, "0")}`,
    age: 18 + random.integer(8),
    sex: isFemale ? "female" : "male",
    heart: {
      baseMm: add(typicalHeart.baseMm, [around(0, 5), around(2, 4), around(0, 10)]),
      axis: add(typicalHeart.axis, [around(0, 0.1), around(0, 0.1), around(0, 0.14)]),
      rollRad: around(0, 0.22),
      size: around(isFemale ? 0.92 : 1, 0.04),
    },
    foci: sinusFoci.map(({ wall, angleRad, apical, timeMs }) => ({
      wall,
      angleRad: around(angleRad, 0.2),
      apical: around(apical, 0.08),
      timeMs: timeMs && around(timeMs, 3),
    })),
    conductionTime: around(0.8, 0.05),
    pattern: {
      transmuralMs: contrast * around(typicalPattern.transmuralMs, 3),
      apicobasalMs: contrast * around(typicalPattern.apicobasalMs, 6),
      anteroposteriorMs: contrast * around(typicalPattern.anteroposteriorMs, 8),
      patchesMs: contrast * typicalPattern.patchesMs,
    },
    rrMs,
    repolarisationMs: around(isFemale ? 335 : 320, 12),
    prMs: around(155, 14),
    breathHz: around(0.22, 0.03),
    rrSwingMs: around(20, 6),
    noiseMv: around(0.005, 0.001),
    durationS: durationOf(number),
    hasEctopicBeat: number % 15 === 7,
    fault: faults[number],
    random,
  };
}

export function demoPeople(): DemoPerson[] {
  return Array.from({ length: peopleCount }, (_, index) => drawPerson(index + 1));
}
