/** Runs a report's analysis module. A build and a page's worker both come through here, with the same code. */
import * as aq from "arquero";
import type { Repeats } from "../cohort/people.js";
import { resultColumns } from "../cohort/result-columns.js";
import type { AnalysisSettings } from "../settings.js";
import type { Cohort, SubjectRow } from "../cohort/subject.js";
import * as repolar from "../index.js";
import type { AcmRule } from "../indices/acm-cells.js";
import type { VulnerabilityIndices } from "../indices/vulnerability/index.js";
import type { MeasureInfo } from "../measures/measure.js";
import * as stats from "../stats/index.js";
import { drawnIds } from "./drawn.js";
import * as reports from "./index.js";
import { lazyColumn } from "./tools/lazy-column.js";

export interface ReportInput {
  /** The included subjects' rows of results.csv, in the order of `cohort.subjects`. */
  subjects: aq.ColumnTable;
  /** In a study with `subjects.person`, `subjects` has one row for each person, and this has all their recordings. */
  recordings: aq.ColumnTable;
  repeats?: Repeats;
  /** Every row of results.csv: also the excluded subjects, and those on other map points. */
  selected: aq.ColumnTable;
  /** The maps of `subjects`. */
  cohort: Cohort;
  settings: AnalysisSettings;
  /** The study's measures, its own among them. */
  measures: MeasureInfo[];
  /** The column of one of repolar's measures. It differs from the name only where a covariate has taken that. */
  columnOf(name: string): string;
  /** What a reader has chosen on the page. It is empty in the declared analysis. */
  choices: { rule?: AcmRule; noiseFloor?: number };
  /** The ids of the subjects to draw: all of them, or in a large study a seeded sample. */
  drawn: Set<string>;
  /**
   * True in the second run, on the good, unflagged recordings. A module may then save time by returning only `main`,
   * its tests and `isCheck: true`. If one of those tests is missing, the module is run in full.
   */
  isCheck: boolean;
}

export type Analyse = (input: ReportInput) => object;

/** A table as a page gets it: an array for each column. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Arquero's columns have no types.
export type Columns = Record<string, any[]>;

/** What a page gets of a module's result: its tables under `perSubject` as columns, and the settings used. */
export type Published<Output> = Output extends { perSubject: infer Tables }
  ? Omit<Output, "perSubject"> & { settings: AnalysisSettings; perSubject: Record<keyof Tables, Columns> }
  : Output & { settings: AnalysisSettings };

export interface ReportSource extends Pick<ReportInput, "cohort" | "settings" | "measures" | "repeats"> {
  /** Parallel to the cohort's subjects. */
  rows: SubjectRow[];
  recordings?: SubjectRow[];
  selected?: SubjectRow[];
  covariates: string[];
  choices?: ReportInput["choices"];
  /**
   * The indices of the subjects whose rows pass `soundTest`, among themselves. This is the reports' only work that grows
   * with the square of the subjects, so a caller may do it once for all its threads.
   */
  soundIndices?: VulnerabilityIndices[];
}

/** The imports that a module shares with the running program, and that are left out when it is compiled. */
export const reportLibraries: Record<string, object> = {
  arquero: aq,
  repolar,
  "repolar/stats": stats,
  "repolar/reports": reports,
};

/** The default export of a module that was compiled to CommonJS. `require` gives any other import. */
export function evaluateModule(code: string, require?: (name: string) => unknown): Analyse {
  const module = { exports: {} as { default?: unknown } };
  const load = (name: string): unknown => {
    if (name in reportLibraries) return reportLibraries[name];
    if (require) return require(name);
    throw new Error(`the analysis imports "${name}", which a browser does not have`);
  };
  new Function("module", "require", code)(module, load);
  if (typeof module.exports.default === "function") return module.exports.default as Analyse;
  throw new Error("its default export is not a function");
}

function columnsOf(table: unknown, name: string): Columns {
  if (!(table instanceof aq.Table)) throw new Error(`perSubject.${name} is not an Arquero table`);
  return Object.fromEntries(table.columnNames().map((column) => [column, Array.from(table.array(column))]));
}

let tables = new WeakMap<SubjectRow[], aq.ColumnTable>();

export function forgetTables(): void {
  tables = new WeakMap();
}

/** Beyond this many rows, memory is dearer than time, so a table reads its values from the rows. */
const mostCopiedRows = 10_000;

function viewOf(rows: SubjectRow[], names: string[]): aq.ColumnTable {
  return aq.table(
    Object.fromEntries(names.map((name) => [name, lazyColumn(rows, (row) => row[name])])),
    names,
  );
}

/** The modules of a study share its tables, since Arquero's verbs change none. */
function tableOf(rows: SubjectRow[], names: string[]): aq.ColumnTable {
  const known = tables.get(rows);
  if (known?.columnNames().join() === names.join()) return known;
  const table = rows.length > mostCopiedRows ? viewOf(rows, names) : aq.from(rows, names);
  tables.set(rows, table);
  return table;
}

export function runReport<Output extends object>(
  analyse: (input: ReportInput) => Output,
  source: ReportSource,
  { isCheck = false } = {},
): Published<Output> {
  const { rows, measures, repeats, cohort, settings, choices = {} } = source;
  const columns = resultColumns(source);
  const subjects = tableOf(rows, columns);
  const wider = (more = rows): aq.ColumnTable =>
    more.length === rows.length ? subjects : tableOf(more, columns);
  let [recordings, selected]: (aq.ColumnTable | undefined)[] = [];
  const output: unknown = analyse({
    subjects,
    // Few modules read these two.
    get recordings() {
      return (recordings ??= wider(source.recordings));
    },
    get selected() {
      return (selected ??= wider(source.selected));
    },
    repeats,
    cohort,
    settings,
    measures,
    columnOf: (name) => measures.find((measure) => measure.name === name)?.column ?? name,
    choices,
    drawn: drawnIds(rows, settings.seed),
    isCheck,
  });
  if (typeof output !== "object" || output === null || output instanceof Promise) {
    throw new Error("the analysis must return an object, and must not be async");
  }
  const { perSubject, ...rest } = output as { perSubject?: object };
  const published = Object.entries(perSubject ?? {}).map(([name, table]) => [name, columnsOf(table, name)]);
  return { ok: true, ...rest, settings, perSubject: Object.fromEntries(published) } as never;
}
