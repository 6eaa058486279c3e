import { mean, sampleStandardDeviation } from "simple-statistics";
import type { ResultRow } from "../../cohort/subject.js";
import { commonWarnings, type CommonWarning } from "../../cohort/warnings.js";
import type { Report } from "../finding.js";

export interface Spread {
  n: number;
  mean?: number;
  sd?: number;
}

/** How the included subjects were processed, as counts of subjects. */
export interface Processing {
  recordings: number;
  singleBeats: number;
  pqBaseline: number;
  noBaseline: number;
  rebuiltLeads: number;
  givenRr: number;
  transferMatrix: boolean;
}

export interface OverviewReport extends Report {
  processing: Processing;
  /** The statistical methods behind the findings. */
  methods: string[];
  counts: Record<
    "tableRows" | "selected" | "included" | "controls" | "manual" | "fair" | "poor" | "withoutIndex",
    number
  >;
  /** The cohort table: for each group of included subjects, the spread of each measure. */
  groups: { label: string; size: number; measures: Record<string, Spread> }[];
  mainFindings: { page: string; summary: string[] }[];
  warnings: CommonWarning[];
  downloads: string[];
}

export interface OverviewSource {
  reports: Record<string, Report>;
  processing: Processing;
  tableRows: number;
  /** Each subject's warnings. */
  warnings: string[][];
  downloads: string[];
}

const measureColumns = [
  "age",
  "rr_ms",
  "qrs_ms",
  "qt_ms",
  "stt_ms",
  "vi_min",
  "vi_mean",
  "acm_mean_r",
  "t_max_mv",
  "v_index_ms",
] as const;

function spreadOf(rows: ResultRow[], column: (typeof measureColumns)[number]): Spread {
  const values = rows.flatMap((row) => row[column] ?? []);
  const n = values.length;
  return {
    n,
    mean: n > 0 ? mean(values) : undefined,
    sd: n > 1 ? sampleStandardDeviation(values) : undefined,
  };
}

/** Who is in the study, and what its reports found. The cohort table is of `pointSet` alone. */
export function overviewReport(
  rows: ResultRow[],
  pointSet: string | undefined,
  source: OverviewSource,
): OverviewReport {
  const included = rows.filter((row) => row.status === "ok");
  const count = (test: (row: ResultRow) => boolean): number => included.filter(test).length;
  const reported = included.filter((row) => row.point_set === pointSet);
  const groups = Object.entries({
    All: reported,
    Men: reported.filter((row) => row.sex === "male"),
    Women: reported.filter((row) => row.sex === "female"),
    Controls: reported.filter((row) => row.role === "control"),
    Patients: reported.filter((row) => row.role === "patient"),
  }).filter(([, members]) => members.length > 0);

  const results = Object.values(source.reports).flatMap(({ findings }) =>
    findings.map(({ result }) => result),
  );

  return {
    findings: [],
    summary: [],
    processing: source.processing,
    methods: [...new Set(results.flatMap((result) => (result.ok ? result.method : [])))],
    counts: {
      tableRows: source.tableRows,
      selected: rows.length,
      included: included.length,
      controls: count((row) => row.role !== "patient"),
      manual: count((row) => row.marks === "manual"),
      fair: count((row) => row.quality === "fair"),
      poor: count((row) => row.quality === "poor"),
      withoutIndex: count((row) => row.acceptable === 0),
    },
    groups: groups.map(([label, members]) => ({
      label,
      size: members.length,
      measures: Object.fromEntries(measureColumns.map((column) => [column, spreadOf(members, column)])),
    })),
    mainFindings: Object.entries(source.reports).flatMap(([page, { summary }]) =>
      summary.length > 0 ? [{ page, summary }] : [],
    ),
    warnings: commonWarnings(source.warnings).slice(0, 10),
    downloads: source.downloads,
  };
}
