/**
 * Autocorrelation maps in men and women (Kozlíková, Trnka and Kosnáč), and how firm the findings are.
 * Every result under `tests` goes into findings.json. Single subjects' data belongs under `perSubject`.
 */
import * as aq from "arquero";
import { acmReadings, acmScenarios, acmTable, lacks, meanMap, negativeCells } from "repolar/reports";
import { coreAcmReadings, paperAcmRule, typeTrend, withHolm, type ReportInput } from "repolar/reports";
import * as stats from "repolar/stats";

/** The rows of the paper's Table 1. Any numeric column of results.csv can be added. */
const tested = [
  "stt_ms",
  "t_max_mv",
  "t_min_mv",
  "acm_mean_r",
  "acm_pct_r90",
  "acm_mean_r90",
  "acm_pct_r80",
  "acm_mean_r80",
];
const described = [...tested, "acm_pct_r50", "acm_mean_r50", "acm_mean_negative"];
const summarised = [...described, "age", "acm_min_r"];
const types = ["I", "II", "III", "IV", "unclassified"];

/** These tests are repeated in the good, unflagged recordings alone. */
const main = ["acm_mean_r.tTest"];

/** A larger study lists only so many subjects' types, the least stable first. */
const mostListed = 6000;

/** A test calls its samples the first and the second group, which a reader cannot tell apart. */
function namingSexes<Result extends stats.StatisticalResult>(result: Result): Result {
  if (!result.ok) return result;
  const brokenAssumptions = result.brokenAssumptions.map((clause) =>
    clause.replace("first group's", "men's").replace("second group's", "women's"),
  );
  return { ...result, brokenAssumptions };
}

/** The paper's test. It carries the verdict, on the page and on the overview. */
const compare = (men: stats.Sample, women: stats.Sample) =>
  namingSexes(stats.tTest(men, women, { equalVariance: true }));

const bySex = (table: aq.ColumnTable) => [
  table.filter((d) => d.sex === "male"),
  table.filter((d) => d.sex === "female"),
];

const valuesOf = (sexes: aq.ColumnTable[], column: string) =>
  sexes.map((table) => table.array(column) as number[]) as [men: number[], women: number[]];

/** One map at a time, since those of a large study do not all fit in memory. */
const cellsIn = (table: aq.ColumnTable, column: string) =>
  table.values(column) as unknown as Iterable<Float32Array>;

function countTypes(table: aq.ColumnTable): number[] {
  const counts = types.map(() => 0);
  for (const type of table.array("acm_type") as string[]) counts[types.indexOf(type)]++;
  return counts;
}

/** Chi-square where its expected counts allow, and otherwise the exact test. */
function testTypes(counts: number[][], seed: number) {
  const pearson = stats.chiSquare(counts);
  return pearson.ok && pearson.brokenAssumptions.length > 0 ? stats.fisherExact(counts, { seed }) : pearson;
}

/** Reads every map again with the marks moved, and with near-flat maps left out. */
function sensitivityOf(maps: aq.ColumnTable, { cohort, settings, choices: { rule } }: ReportInput) {
  const ids = new Set(maps.array("id"));
  const subjects = cohort.subjects.filter(({ id }) => ids.has(id));
  const read = (scenario: object) => acmReadings({ ...cohort, subjects }, { ...scenario, rule });
  const runs = acmScenarios(settings).map((scenario) => {
    const table = read(scenario);
    const kept = table.filter((d) => d.acm_type === d.unchanged_type).select("id");
    const sexes = bySex(table);
    const [men, women] = sexes.map(countTypes);
    const n = table.numRows();
    return {
      ...scenario,
      kept,
      found: table.select("id", "acm_type"),
      summary: { n, counts: countTypes(table), changed: n - kept.numRows() },
      tests: {
        acm_mean_r: compare(...valuesOf(sexes, "acm_mean_r")),
        type: testTypes([men, women], settings.seed),
        trend: typeTrend(women, men),
      },
    };
  });
  const moved = runs.filter(({ kind }) => kind === "marks").map(({ kept }) => kept);
  const [floored] = runs.filter(({ noiseFloor }) => noiseFloor === settings.acmNoiseFloor);
  const firmness = read({})
    .lookup(moved[0].concat(moved.slice(1)).groupby("id").count(), "id", { kept: (d) => d.count })
    .lookup(floored.found, "id", { floor_type: (d) => d.acm_type })
    .impute({ kept: () => 0 })
    .select("id", "acm_type", "acm_min_r", "acm_pct_high", "kept", "floor_type");
  const firmCounts = firmness
    .derive({
      marks: aq.escape(({ kept }: { kept: number }) => kept === moved.length),
      floor: (d) => d.floor_type === d.acm_type,
    })
    .groupby("acm_type")
    .rollup({
      n: aq.op.count(),
      marks: (d) => aq.op.sum(d.marks ? 1 : 0),
      floor: (d) => aq.op.sum(d.floor ? 1 : 0),
      both: (d) => aq.op.sum(d.marks && d.floor ? 1 : 0),
    })
    .orderby("acm_type")
    .objects() as { acm_type: string; n: number; marks: number; floor: number; both: number }[];
  const scenarios = runs.map(({ key, kind, summary }) => ({ key, kind, ...summary }));
  const tests = Object.fromEntries(runs.map(({ key, tests }) => [key, tests]));
  return { scenarios, floorKey: floored.key, firmCounts, firmness, tests };
}

/** The same comparisons for the core ACM, which is repolar's own. They stand apart from the paper's table. */
function coreOf({ cohort, settings }: ReportInput) {
  const maps = coreAcmReadings(cohort);
  const sexes = bySex(maps);
  const [men, women] = valuesOf(sexes, "acm_mean_r");
  const [male, female] = sexes.map(countTypes);
  return {
    maps,
    n: maps.numRows(),
    firm: maps.filter((d) => d.is_firm).numRows(),
    meanR: { men: stats.summarise(men), women: stats.summarise(women) },
    types: { all: countTypes(maps), men: male, women: female },
    tests: { meanR: compare(men, women), type: testTypes([male, female], settings.seed) },
  };
}

export default function analyse(input: ReportInput) {
  const { subjects, cohort, settings, choices, drawn, isCheck } = input;
  const readings = acmTable(cohort, choices);
  const borrowed = subjects.columnNames(
    (name) => summarised.includes(name) && readings.columnIndex(name) < 0,
  );
  const maps = readings.lookup(subjects, "id", borrowed);
  const lack = lacks.acm(cohort, maps.numRows());
  if (lack) return lack;

  const [men, women] = bySex(maps);
  const sexes = lacks.sexes(men.numRows(), women.numRows()) ?? { ok: true as const };
  const typeCounts = [men, women].map(countTypes);
  const allTypes = { names: types, all: countTypes(maps), men: typeCounts[0], women: typeCounts[1] };
  const summariesOf = (column: string) => {
    const [all, male, female] = [maps, men, women].map((table) =>
      stats.summarise(table.array(column) as number[]),
    );
    return [column, { all, men: male, women: female }] as const;
  };
  const summaries = Object.fromEntries(summarised.map(summariesOf));
  const mainTests = withHolm(tested.map((column) => compare(...valuesOf([men, women], column))));
  const trend = typeTrend(typeCounts[1], typeCounts[0]);

  // The check in the good, unflagged recordings needs only what the paper's findings are judged by.
  if (isCheck) {
    const tTests = Object.fromEntries(tested.map((column, row) => [column, { tTest: mainTests[row] }]));
    const tests = sexes.ok ? Object.assign(tTests, { type: { trend } }) : undefined;
    return { ok: true as const, isCheck, main, sexes, summaries, types: allTypes, tests };
  }

  const { firmness, tests: sensitivityTests, ...sensitivity } = sensitivityOf(maps, input);
  const { maps: coreMaps, tests: coreTests, ...core } = coreOf(input);
  const comparisons = tested.map((column, row) => {
    const groups = valuesOf([men, women], column);
    const checks = { welch: namingSexes(stats.tTest(...groups)), mannWhitney: stats.mannWhitney(...groups) };
    return [column, { tTest: mainTests[row], ...checks }] as const;
  });
  const tests = Object.assign(Object.fromEntries(comparisons), {
    type: {
      chiSquare: stats.chiSquare(typeCounts),
      exact: stats.fisherExact(typeCounts, { seed: settings.seed }),
      trend,
    },
    sensitivity: sensitivityTests,
    core: coreTests,
  });

  return {
    ok: true as const,
    counts: {
      subjects: maps.numRows(),
      men: men.numRows(),
      women: women.numRows(),
      withoutMap: subjects.numRows() - maps.numRows(),
      patients: subjects.filter((d) => d.role === "patient").numRows(),
    },
    sexes,
    rule: choices.rule ?? paperAcmRule,
    tested,
    described,
    summaries,
    negatives: negativeCells(cellsIn(maps, "cells")),
    types: allTypes,
    meanAcms: [men, women].map((table) => meanMap(cellsIn(table, "all_cells"))),
    meanSttMap: meanMap(maps.array("stt_map") as Float64Array[]),
    sensitivity,
    core,
    tests: sexes.ok ? tests : undefined,
    main,
    perSubject: {
      points: maps
        .select("id", "sex", "acm_mean_r", "t_max_mv")
        .filter(aq.escape(({ id }: { id: string }) => drawn.has(id)))
        .lookup(coreMaps, "id", { acm_core_mean_r: (d) => d.acm_mean_r }),
      // For each type, the subject with its median mean r.
      examples: maps
        .groupby("acm_type")
        .orderby("acm_mean_r")
        .derive({ rank: aq.op.row_number(), size: aq.op.count() })
        .filter((d) => d.rank === aq.op.floor(d.size / 2) + 1)
        .ungroup()
        .orderby("acm_type")
        .select("acm_type", "id", "sex", "cells"),
      firmness:
        firmness.numRows() > mostListed
          ? firmness.orderby((d) => d.kept + (d.floor_type === d.acm_type ? 1 : 0)).slice(0, mostListed)
          : firmness,
    },
  };
}
