/** A cohort's autocorrelation maps as tables, under the paper's rule or another, and with the marks or a floor changed. */
import { from, type ColumnTable } from "arquero";
import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import { RepolarError } from "../../errors.js";
import { acmBand, acmSize, acmType, cellsAboveFloor } from "../../indices/acm-cells.js";
import {
  outlineLength,
  outlineThresholds,
  paperAcmRule,
  type AcmRule,
  type AcmType,
} from "../../indices/acm-cells.js";
import { markShifts, type AcmMeasures } from "../../indices/acm.js";
import { lazyColumn } from "./lazy-column.js";

/** One reading of a subject's autocorrelation map. */
interface Reading {
  acm_type: AcmType;
  acm_mean_r: number;
  acm_min_r: number;
  /** The area at or above the rule's threshold. */
  acm_pct_high: number;
}

export interface AcmOptions {
  /** Default: the paper's. `highR` is one of 0.8, 0.85, 0.9 and 0.95. */
  rule?: AcmRule;
  /** Leaves out the maps under this share of the largest spatial SD. Default 0. */
  noiseFloor?: number;
}

export interface AcmScenario {
  /** Such as "marks/-10/0" or "floor/0.15". */
  key: string;
  kind: "unchanged" | "marks" | "floor";
  noiseFloor?: number;
  /** A place in `markShifts`. */
  shift?: number;
}

/** Shown beside the study's own floor, so that a reader sees a trend and not one choice. */
const usualFloors = [0.05, 0.1, 0.15, 0.25];

/** The analysis as it stands, with each movement of the marks by 10 ms, and with each noise floor. */
export function acmScenarios({ acmNoiseFloor }: { acmNoiseFloor: number }): AcmScenario[] {
  const floors = [...new Set([...usualFloors, acmNoiseFloor])].sort((a, b) => a - b);
  return [
    { key: "unchanged", kind: "unchanged" },
    ...markShifts.map(({ qrsOffsetMs, tOffsetMs }, shift): AcmScenario => ({
      key: `marks/${qrsOffsetMs}/${tOffsetMs}`,
      kind: "marks",
      shift,
    })),
    ...floors.map((noiseFloor): AcmScenario => ({ key: `floor/${noiseFloor}`, kind: "floor", noiseFloor })),
  ];
}

function readingOf(meanR: number, minR: number, highPct: number, rule: AcmRule): Reading {
  return {
    acm_type: acmType(minR, highPct, rule),
    acm_mean_r: meanR,
    acm_min_r: minR,
    acm_pct_high: highPct,
  };
}

function readShifted(outlines: ArrayLike<number>, shift: number, rule = paperAcmRule): Reading | undefined {
  const at = shift * outlineLength;
  if (Number.isNaN(outlines[at])) return undefined;
  return readingOf(
    outlines[at],
    outlines[at + 1],
    outlines[at + 2 + outlineThresholds.indexOf(rule.highR)],
    rule,
  );
}

function readCells(cells: Float64Array, rule: AcmRule): Reading | undefined {
  const { highR } = rule;
  let sum = 0;
  let minR = 1;
  let high = 0;
  for (let index = 0; index < cells.length; index++) {
    const r = cells[index];
    sum += r;
    if (r < minR) minR = r;
    high += Number(r >= highR);
  }
  return Number.isNaN(sum)
    ? undefined
    : readingOf(sum / cells.length, minR, (100 * high) / cells.length, rule);
}

/** With no floor and no shift it gives the figures of results.csv, and not those of their rounded cells. */
function read(
  acm: AcmMeasures,
  { rule = paperAcmRule, noiseFloor = 0, shift }: AcmOptions & { shift?: number },
): Reading | undefined {
  if (!outlineThresholds.includes(rule.highR)) {
    const mend = `Use one of ${outlineThresholds.join(", ")}.`;
    throw new RepolarError({ cause: `highR is ${rule.highR}`, mend });
  }
  if (shift !== undefined) return readShifted(acm.shifted, shift, rule);
  if (noiseFloor > 0) {
    const cells = cellsAboveFloor(acm, noiseFloor);
    return cells && readCells(cells, rule);
  }
  return readingOf(
    acm.meanR,
    acm.minR,
    rule.highR === 0.9 ? acm.pctR90 : acmBand(acm.cells, rule.highR).pct,
    rule,
  );
}

function tableOf(
  { subjects }: Cohort,
  rowOf: (acm: AcmMeasures, subject: MeasuredSubject) => object | undefined,
): ColumnTable {
  const rows = subjects.map((subject) => subject.acm?.ok && rowOf(subject.acm, subject)).filter(Boolean);
  return from(rows, rows.length > 0 ? undefined : ["id", "sex", "acm_type", "acm_mean_r", "unchanged_type"]);
}

/**
 * `id`, `sex`, the type, the mean and the least r, and the high area of each subject who has a map in a scenario,
 * with its `unchanged_type` outside the scenario.
 */
export function acmReadings(cohort: Cohort, options: AcmOptions & { shift?: number } = {}): ColumnTable {
  const unchanged = { rule: options.rule };
  return tableOf(cohort, (acm, { id, sex }) => {
    const reading = read(acm, options);
    if (!reading) return undefined;
    const { acm_type, acm_mean_r, acm_min_r, acm_pct_high } = reading;
    const unchanged_type = read(acm, unchanged)?.acm_type;
    return { id, sex, acm_type, acm_mean_r, acm_min_r, acm_pct_high, unchanged_type };
  });
}

/** The same for the core ACM, by the paper's rule, with `is_firm`: whether every movement of the marks keeps its type. */
export function coreAcmReadings({ subjects }: Cohort): ColumnTable {
  const rows = subjects.flatMap(({ id, sex, coreAcm }) => {
    if (!coreAcm?.ok) return [];
    const keeps = (shift: number): boolean => readShifted(coreAcm.shifted, shift)?.acm_type === coreAcm.type;
    const isFirm = markShifts.every((_, shift) => keeps(shift));
    return { id, sex, acm_type: coreAcm.type, acm_mean_r: coreAcm.meanR, is_firm: isFirm };
  });
  return from(rows, ["id", "sex", "acm_type", "acm_mean_r", "is_firm"]);
}

/** All 441 cells, with NaN in the rows and columns of maps under the floor. */
function maskedCells(acm: AcmMeasures, noiseFloor: number): Float32Array {
  if (noiseFloor <= 0) return acm.cells;
  const { cells, spatialSdMv } = acm;
  const leastMv = noiseFloor * Math.max(...spatialSdMv);
  return cells.map((r, index) =>
    Math.min(spatialSdMv[Math.floor(index / acmSize)], spatialSdMv[index % acmSize]) >= leastMv ? r : NaN,
  );
}

/** The readings with every measure that the paper reports, and with the `cells` that are left above the floor. */
export function acmTable(cohort: Cohort, options: AcmOptions = {}): ColumnTable {
  const { noiseFloor = 0 } = options;
  const acms: AcmMeasures[] = [];
  const table = tableOf(cohort, (acm, { id, sex, sttMs, integrals }) => {
    const reading = read(acm, options);
    const cells = noiseFloor > 0 ? cellsAboveFloor(acm, noiseFloor) : acm.cells;
    if (!cells || !reading) return undefined;
    acms.push(acm);
    const [r90, r80, r50] = [0.9, 0.8, 0.5].map((leastR) => acmBand(cells, leastR));
    return {
      id,
      sex,
      acm_type: reading.acm_type,
      acm_mean_r: reading.acm_mean_r,
      acm_min_r: reading.acm_min_r,
      acm_pct_high: reading.acm_pct_high,
      stt_ms: sttMs,
      t_max_mv: acm.tMaxMv,
      t_min_mv: acm.tMinMv,
      acm_pct_r90: noiseFloor > 0 ? r90.pct : acm.pctR90,
      acm_mean_r90: r90.meanR,
      acm_pct_r80: noiseFloor > 0 ? r80.pct : acm.pctR80,
      acm_mean_r80: r80.meanR,
      acm_pct_r50: r50.pct,
      acm_mean_r50: r50.meanR,
      acm_mean_negative: acmBand(cells, -Infinity, 0).meanR,
      stt_map: integrals.stt,
    };
  });
  // A large study keeps the cells on disk, and they would fill the memory if they were all read at once.
  return table.assign({
    cells: lazyColumn(acms, (acm) => maskedCells(acm, noiseFloor)),
    all_cells: lazyColumn(acms, (acm) => acm.cells),
  });
}

/** This many maps at either end of the sequence make an autocorrelation map's border. */
const borderMaps = 3;

/** Where the negative cells of some maps lie: the share of them that is on the border. */
export function negativeCells(maps: Iterable<Float32Array>): { borderMaps: number; borderShare?: number } {
  const isAtEnd = (map: number): boolean => map < borderMaps || map >= acmSize - borderMaps;
  const onBorder = new Uint8Array(acmSize * acmSize).map((_, index) =>
    Number(isAtEnd(Math.floor(index / acmSize)) || isAtEnd(index % acmSize)),
  );
  let negative = 0;
  let border = 0;
  for (const cells of maps) {
    for (let index = 0; index < cells.length; index++) {
      if (!(cells[index] < 0)) continue;
      negative++;
      border += onBorder[index];
    }
  }
  return { borderMaps, borderShare: negative > 0 ? border / negative : undefined };
}
