/** How the findings move with the marks and with a noise floor. */
import type { AcmType } from "../../cohort/subject.js";
import { acmTypes, outlineLength, type AcmRule } from "../../indices/acm-cells.js";
import { markShifts, type AcmMeasures } from "../../indices/acm.js";
import { chiSquare, fisherExact, tTest, type StatisticalResult } from "../../stats/index.js";
import { countTypes } from "./results.js";
import { bySex, readAcm, readOutline, type AcmSubject, type Reading } from "./subjects.js";

export interface Scenario {
  key: string;
  kind: "unchanged" | "marks" | "floor";
  label: string;
  /** Subjects who still have a map. */
  n: number;
  /** In the order I, II, III, IV, unclassified. */
  counts: number[];
  /** Subjects whose type is not the one that they have in the unchanged analysis. */
  changed: number;
  /** Men against women. */
  meanRTest: StatisticalResult;
  typeTest: StatisticalResult;
}

/** One value for each subject, from the unchanged analysis. */
export interface Firmness {
  ids: string[];
  /** Indices into I, II, III, IV, unclassified. */
  types: Uint8Array;
  minR: Float32Array;
  highPct: Float32Array;
  /** Under how many of the eight movements of the marks the type stays. */
  keptShifts: Uint8Array;
  /** The type with the study's noise floor; 255 where too few maps remain. */
  floorTypes: Uint8Array;
}

/** Of the subjects of a type, how many keep it. */
export interface FirmCount {
  type: AcmType;
  n: number;
  marks: number;
  floor: number;
  both: number;
}

export interface Sensitivity {
  scenarios: Scenario[];
  /** The key of the scenario with the study's own noise floor. */
  floorKey: string;
  firmCounts: FirmCount[];
}

/** Shown beside the study's own floor, so that a reader sees a trend and not one choice. */
const usualFloors = [0.05, 0.1, 0.15, 0.25];

const signed = (ms: number): string => (ms < 0 ? `−${-ms}` : `+${ms}`);
export const floorText = (floor: number): string => `${Number((100 * floor).toPrecision(4))}%`;

type Variant = Pick<Scenario, "key" | "kind" | "label"> & { read(acm: AcmMeasures): Reading | undefined };

function variants(rule: AcmRule, studyFloor: number): Variant[] {
  const shifts = markShifts.map(({ qrsOffsetMs, tOffsetMs }, index): Variant => ({
    key: `marks/${qrsOffsetMs}/${tOffsetMs}`,
    kind: "marks",
    label: [
      qrsOffsetMs && `QRS offset ${signed(qrsOffsetMs)} ms`,
      tOffsetMs && `T offset ${signed(tOffsetMs)} ms`,
    ]
      .filter(Boolean)
      .join(", "),
    read: ({ shifted }) => readOutline(shifted.subarray(index * outlineLength), rule),
  }));
  const floors = [...new Set([...usualFloors, studyFloor])]
    .sort((a, b) => a - b)
    .map((floor): Variant => ({
      key: `floor/${floor}`,
      kind: "floor",
      label: `Noise floor of ${floorText(floor)}`,
      read: (acm) => readAcm(acm, rule, floor),
    }));
  const label = "Marks as set, all 21 maps";
  return [
    { key: "unchanged", kind: "unchanged", label, read: (acm) => readAcm(acm, rule, 0) },
    ...shifts,
    ...floors,
  ];
}

/** Chi-square where its expected counts allow, and otherwise the exact test. */
function testTypes(table: number[][], seed: number): StatisticalResult {
  const pearson = chiSquare(table);
  return pearson.ok && pearson.brokenAssumptions.length > 0 ? fisherExact(table, { seed }) : pearson;
}

export function analyseSensitivity(
  subjects: AcmSubject[],
  rule: AcmRule,
  { acmNoiseFloor, seed }: { acmNoiseFloor: number; seed: number },
): Sensitivity & { firmness: Firmness } {
  const all = variants(rule, acmNoiseFloor);
  const readings = all.map(({ read }) => subjects.map(({ acm }) => read(acm)));
  const unchanged = readings[0];
  const keeps = (variant: number, subject: number): boolean =>
    readings[variant][subject]?.type === unchanged[subject]?.type;

  const scenarios = all.map(({ key, kind, label }, variant): Scenario => {
    const present = readings[variant].flatMap((reading, subject) =>
      reading
        ? {
            type: reading.type,
            meanR: reading.meanR,
            sex: subjects[subject].sex,
            kept: keeps(variant, subject),
          }
        : [],
    );
    const groups = bySex(present);
    const [men, women] = groups.map((group) => group.map(({ meanR }) => meanR));
    return {
      key,
      kind,
      label,
      n: present.length,
      counts: countTypes(present),
      changed: present.filter(({ kept }) => !kept).length,
      meanRTest: tTest(men, women, { equalVariance: true }),
      typeTest: testTypes(groups.map(countTypes), seed),
    };
  });

  const floorKey = `floor/${acmNoiseFloor}`;
  const codeOf = (reading?: Reading): number => (reading ? acmTypes.indexOf(reading.type) : 255);
  const firmness: Firmness = {
    ids: subjects.map(({ id }) => id),
    types: Uint8Array.from(unchanged, codeOf),
    minR: Float32Array.from(unchanged, (reading) => reading?.minR ?? NaN),
    highPct: Float32Array.from(unchanged, (reading) => reading?.highPct ?? NaN),
    keptShifts: Uint8Array.from(
      subjects,
      (_, subject) => all.filter(({ kind }, variant) => kind === "marks" && keeps(variant, subject)).length,
    ),
    floorTypes: Uint8Array.from(readings[all.findIndex(({ key }) => key === floorKey)], codeOf),
  };
  const firmCounts = acmTypes.map((type, code) => {
    const members = [...subjects.keys()].filter((subject) => firmness.types[subject] === code);
    const underMarks = members.filter((subject) => firmness.keptShifts[subject] === markShifts.length);
    const underFloor = (among: number[]): number =>
      among.filter((subject) => firmness.floorTypes[subject] === code).length;
    return {
      type,
      n: members.length,
      marks: underMarks.length,
      floor: underFloor(members),
      both: underFloor(underMarks),
    };
  });
  return { scenarios, floorKey, firmCounts, firmness };
}
