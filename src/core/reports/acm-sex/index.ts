import type { AnalysisSettings } from "../../cohort/settings.js";
import type { AcmType, Cohort, Sex } from "../../cohort/subject.js";
import { RepolarError } from "../../errors.js";
import { acmTypes, outlineThresholds, paperAcmRule, type AcmRule } from "../../indices/acm-cells.js";
import type { Finding, Report } from "../finding.js";
import { cohortProse, patternProse, whyNoMaps } from "./cohort-prose.js";
import * as say from "./prose.js";
import {
  compareSexes,
  countTypes,
  describeMeasures,
  meanOf,
  negativeBorderShare,
  typeTable,
  valuesOf,
} from "./results.js";
import type { Comparison, Description, TypeTable } from "./results.js";
import { analyseSensitivity, type Firmness, type Sensitivity } from "./sensitivity.js";
import { acmSubjects, bySex, maskedCells, sexes, type AcmSubject, type MeasureKey } from "./subjects.js";
import { summariseMeanR, summariseSensitivity, summariseTypes } from "./summary.js";

/** Departures from the paper's analysis. */
export interface AcmSexOptions {
  /** Default: the paper's. `highR` is one of 0.8, 0.85, 0.9 and 0.95. */
  rule?: AcmRule;
  /** Leaves maps under this share of the largest spatial SD out of the main analysis too. Default 0. */
  noiseFloor?: number;
}

export interface AcmExample {
  type: AcmType;
  id: string;
  sex?: Sex;
  cells: Float32Array;
}

type Paragraph =
  | "cohort"
  | "potentials"
  | "pattern"
  | "correlations"
  | "negatives"
  | "comparisons"
  | "types"
  | "marks"
  | "floor"
  | "floors"
  | "firmness";

export interface AcmSexReport extends Report {
  /** What the study lacks for all or part of the analysis. */
  lacks?: string;
  rule: AcmRule;
  prose: Partial<Record<Paragraph, string>>;
  /** These are absent when no subject has an autocorrelation map. */
  measures?: Record<MeasureKey, Description>;
  types?: TypeTable;
  sensitivity?: Sensitivity;
  /** The rows of the paper's Table 1; none without both sexes. */
  comparisons: Comparison[];
  /** The cell-by-cell mean of each sex, over all 21 maps. */
  meanAcms: { sex: Sex; n: number; cells: Float64Array }[];
  perSubject?: {
    examples: AcmExample[];
    /** Men's values and women's, thinned evenly by rank to at most `mostDots`. */
    dots: { key: MeasureKey; groups: Float32Array[] }[];
    firmness: Firmness;
  };
}

export const mostDots = 1000;
/** A mean of fewer maps would come close to publishing a subject's own. */
const fewestInMean = 5;

function thinned(values: (number | undefined)[]): Float32Array {
  const sorted = Float32Array.from(values.filter((value) => value !== undefined)).sort();
  if (sorted.length <= mostDots) return sorted;
  return Float32Array.from(
    { length: mostDots },
    (_, rank) => sorted[Math.round((rank * (sorted.length - 1)) / (mostDots - 1))],
  );
}

/** For each type, the subject with its median mean r. */
function examplesOf(subjects: AcmSubject[], floor: number): AcmExample[] {
  return acmTypes.flatMap((type) => {
    const members = subjects.filter((subject) => subject.type === type).sort((a, b) => a.meanR - b.meanR);
    const middle = members[Math.floor(members.length / 2)];
    return middle ? { type, id: middle.id, sex: middle.sex, cells: maskedCells(middle.acm, floor) } : [];
  });
}

function findingsOf(comparisons: Comparison[], types: TypeTable, { scenarios }: Sensitivity): Finding[] {
  const finding = (id: string, question: string, result: Finding["result"]): Finding => ({
    id: `acm-sex/${id}`,
    question,
    result,
  });
  return [
    ...comparisons.flatMap(({ key, label, test, welchTest, rankTest, holmP }) => [
      finding(`${key}/t-test`, `${label}, men against women`, {
        ...test,
        ...(holmP !== undefined && { holmP }),
      }),
      finding(`${key}/welch`, `${label}, men against women, with unequal variances`, welchTest),
      finding(`${key}/mann-whitney`, `${label}, men against women, by ranks`, rankTest),
    ]),
    finding("type/chi-square", "ACM type by sex", types.chiSquare),
    finding("type/exact", "ACM type by sex, exact test", types.exact),
    ...scenarios.flatMap(({ key, label, meanRTest, typeTest }) => [
      finding(`sensitivity/${key}/acm_mean_r`, `mean r, men against women (${label})`, meanRTest),
      finding(`sensitivity/${key}/type`, `ACM type by sex (${label})`, typeTest),
    ]),
  ];
}

/** The study of Kozlíková, Trnka and Kosnáč on autocorrelation maps in men and women, and how firm it is. */
export function acmSexReport(
  cohort: Cohort,
  settings: AnalysisSettings,
  { rule = paperAcmRule, noiseFloor = 0 }: AcmSexOptions = {},
): AcmSexReport {
  if (!outlineThresholds.includes(rule.highR)) {
    throw new RepolarError({
      cause: `highR is ${rule.highR}`,
      mend: `Use one of ${outlineThresholds.join(", ")}.`,
    });
  }
  const subjects = acmSubjects(cohort, rule, noiseFloor);
  if (subjects.length === 0) {
    const lacks = whyNoMaps(cohort);
    return { findings: [], summary: [lacks], lacks, rule, prose: {}, comparisons: [], meanAcms: [] };
  }
  const groups = bySex(subjects);
  const [men, women] = groups.map(({ length }) => length);
  const canCompare = men >= 2 && women >= 2;
  const lacks = canCompare
    ? undefined
    : `Comparing the sexes needs autocorrelation maps of at least two men and two women, and has ${say.counted(men, "man", "men")} and ${say.counted(women, "woman", "women")}.`;

  const measures = describeMeasures(subjects);
  const comparisons = canCompare ? compareSexes(subjects) : [];
  // Without their sexes, subjects are counted and described but enter no test.
  const tested = canCompare ? subjects : subjects.map((subject) => ({ ...subject, sex: undefined }));
  const [menCounts, womenCounts] = groups.map(countTypes);
  const types = { ...typeTable(tested, settings.seed), men: menCounts, women: womenCounts };
  const { firmness, ...sensitivity } = analyseSensitivity(tested, rule, settings);
  const leastR = subjects.reduce((least, { minR }) => Math.min(least, minR), 1);
  const prose = {
    cohort: cohortProse(cohort, subjects),
    potentials: say.potentialsProse(measures),
    pattern: patternProse(cohort, subjects),
    correlations: say.correlationsProse(measures),
    negatives: say.negativesProse(measures, leastR, negativeBorderShare(subjects, noiseFloor)),
    comparisons: say.comparisonsProse(comparisons),
    types: say.typesProse(types),
    marks: say.marksProse(sensitivity),
    floor: say.floorProse(sensitivity),
    floors: say.floorsProse(sensitivity),
    firmness: say.firmnessProse(sensitivity),
  };
  const meanR = comparisons.find(({ key }) => key === "acm_mean_r");
  const hasPatients = cohort.subjects.some(({ isControl }) => !isControl);
  const plotted: MeasureKey[] = canCompare ? ["acm_mean_r", "t_max_mv"] : [];
  return {
    findings: canCompare ? findingsOf(comparisons, types, sensitivity) : [],
    summary: [
      lacks,
      meanR && summariseMeanR(measures.acm_mean_r, meanR, hasPatients),
      summariseTypes(types),
      summariseSensitivity(sensitivity),
    ].flatMap((text) => text || []),
    lacks,
    rule,
    prose,
    measures,
    types,
    sensitivity,
    comparisons,
    meanAcms: groups.flatMap((group, at) =>
      group.length < fewestInMean
        ? []
        : { sex: sexes[at], n: group.length, cells: meanOf(group.map(({ acm }) => acm.cells)) },
    ),
    perSubject: {
      examples: examplesOf(subjects, noiseFloor),
      dots: plotted.map((key) => ({ key, groups: groups.map((group) => thinned(valuesOf(group, key))) })),
      firmness,
    },
  };
}
