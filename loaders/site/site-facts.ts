/** What the data loaders take from an analysis. All that is per subject passes the study's `publish` key here. */
import { reportedRows } from "../../src/core/cohort/people.js";
import { resultColumns } from "../../src/core/cohort/result-columns.js";
import type { RowFacts, SiteFacts } from "../../src/core/cohort/site-index.js";
import type { StudyInfo } from "../../src/core/cohort/study-info.js";
import type { SubjectRow } from "../../src/core/cohort/subject.js";
import { subsetChoices } from "../../src/core/cohort/subset.js";
import { commonWarnings } from "../../src/core/cohort/warnings.js";
import { csvLine } from "../../src/core/csv.js";
import { RepolarError } from "../../src/core/errors.js";
import type { Report } from "../../src/core/reports/finding.js";
import { withoutSubjects } from "../../src/core/reports/publish.js";
import type { BuildFacts, Processing } from "../../src/core/reports/shapes.js";
import type { Analysis } from "../analysis/analyse.js";
import { resultFiles } from "../results/result-files.js";
import { suggestName } from "../study/suggest.js";

/** The rows that the reports take in, unless the site is private. */
export function publishedRows({ rows, info }: Analysis): SubjectRow[] {
  return info.publishesSubjects ? reportedRows(rows, info) : [];
}

export function subjectsCsv(rows: SubjectRow[], info: StudyInfo): string {
  const columns = resultColumns(info);
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))].map(csvLine).join("");
}

export type FileFacts = RowFacts & Pick<SiteFacts, "revision">;

export function siteFacts(analysis: Analysis, files: FileFacts = { revision: "", buckets: 0 }): SiteFacts {
  const { info, rows, reports } = analysis;
  return {
    // A warning may name a subject.
    info: info.publishesSubjects ? info : { ...info, warnings: [] },
    ...files,
    subsets: subsetChoices(publishedRows(analysis), info.covariates),
    textColumns: resultColumns(info).filter((column) => rows.some((row) => typeof row[column] === "string")),
    unfilled: Object.fromEntries(
      Object.entries(reports).flatMap(([page, { ok, reason = "" }]) =>
        ok === false ? [[page, reason]] : [],
      ),
    ),
  };
}

function processingOf({ study, rows, outcomes }: Analysis): Processing {
  const included = outcomes.filter((_, row) => rows[row].status === "ok");
  return {
    recordings: included.filter(({ beatCount }) => beatCount > 0).length,
    singleBeats: included.filter(({ beatCount }) => beatCount === 1).length,
    pqBaseline: included.filter(({ baseline }) => baseline === "pq").length,
    noBaseline: included.filter(({ baseline }) => baseline === "none").length,
    rebuiltLeads: included.filter(({ hasRebuiltLeads }) => hasRebuiltLeads).length,
    givenRr: study.subjects.filter(({ rrMs }, row) => rrMs !== undefined && rows[row].status === "ok").length,
    transferMatrix: study.keys.recordings.transfer !== undefined,
  };
}

function buildFacts(analysis: Analysis): BuildFacts {
  const results = Object.values(analysis.reports).flatMap(({ findings }) =>
    findings.map(({ result }) => result),
  );
  return {
    tableRows: analysis.study.rowCount,
    processing: processingOf(analysis),
    methods: [...new Set(results.flatMap((result) => (result.ok ? result.method : [])))],
    warnings: commonWarnings(analysis.outcomes.map(({ warnings }) => warnings)).slice(0, 10),
    downloads: Object.keys(resultFiles(analysis, { perSubject: analysis.info.publishesSubjects })),
  };
}

export function publishedReport(analysis: Analysis, name: string): Report {
  const { reports, info } = analysis;
  if (!Object.hasOwn(reports, name)) {
    throw new RepolarError({
      cause: `There is no report "${name}"`,
      mend: suggestName(name, Object.keys(reports)),
    });
  }
  const report = { ...reports[name], ...(name === "overview" && buildFacts(analysis)) };
  return info.publishesSubjects ? report : withoutSubjects(report);
}
