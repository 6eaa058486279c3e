import { createHash } from "node:crypto";
import { recordingRows, reportedCohort, reportedRows } from "../../src/core/cohort/people.js";
import type { Provenance } from "../../src/core/cohort/provenance.js";
import type { Screening, StudyInfo } from "../../src/core/cohort/study-info.js";
import type { Cohort } from "../../src/core/cohort/subject.js";
import { describeMeasures } from "../../src/core/measures/describe.js";
import type { MeasureInfo } from "../../src/core/measures/measure.js";
import { pack } from "../../src/core/pack.js";
import type { Report } from "../../src/core/reports/finding.js";
import { cached } from "../cache/cache.js";
import { sourceHash } from "../cache/fingerprint.js";
import { ownMeasureWarnings, readOwnMeasures, type OwnMeasures } from "../measures/index.js";
import { describeRule } from "../study/people.js";
import type { Study } from "../study/study.js";
import { compareSubjects } from "./compare.js";
import { createOutcomeStore, type KeptOutcome, type OutcomeStore } from "./outcome-store.js";
import { withPool, type Pool } from "./pool.js";
import { readyMadeOutcomes } from "./ready-made-maps.js";
import { measureSubjects, planSubjects, type StageOptions } from "./recordings.js";
import { enlistReportHelpers } from "./report-helpers.js";
import { ownModules, type ReportModule } from "./report-modules.js";
import { resultRows, type Row } from "./result-rows.js";
import { screenStudy } from "./screening.js";
import { assertShardsComplete } from "./shards.js";

export interface AnalysisOptions extends StageOptions {
  /** The number of shards that have filled the cache. A subject that it lacks is then an error. */
  mergeShards?: number;
}

export interface Analysis {
  study: Study;
  info: StudyInfo;
  store: OutcomeStore;
  /** The hashes of the layouts and the transfer matrix that were used. */
  mapFiles: Provenance["inputs"];
  /** These two run parallel to the study's subjects. */
  outcomes: Omit<KeptOutcome, "measures">[];
  rows: Row[];
  /** The included subjects by point set. */
  cohorts: Cohort[];
  /** What the reports are of: the first of those, with one recording for each person. */
  cohort?: Cohort;
  reports: Record<string, Report>;
  /** The analysis modules of the study itself. */
  ownReports: ReportModule[];
  ownMeasures: OwnMeasures[];
  /** How many subjects were measured rather than found in the cache. */
  measuredCount: number;
}

const emptyCohort: Cohort = {
  pointSet: { kind: "leads", key: "", names: [] },
  subjects: [],
  hasControls: false,
};

function infoOf(
  study: Study,
  cohorts: Cohort[],
  measures: MeasureInfo[],
  rows: Row[],
  screening: Screening,
  warnings: string[],
): StudyInfo {
  const { description, credit, controls, publish, subjects: table } = study.keys;
  const recordings = cohorts[0]?.subjects ?? [];
  return {
    title: study.title,
    description,
    credit,
    synthetic: study.synthetic,
    settings: study.settings,
    pointSet: cohorts[0]?.pointSet,
    otherPointSets: cohorts
      .slice(1)
      .map(({ pointSet, subjects }) => ({ key: pointSet.key, subjects: subjects.length })),
    hasControls: controls !== undefined,
    ...(table.person !== undefined && {
      repeats: {
        people: recordings.filter(({ isRepeat }) => !isRepeat).length,
        recordings: recordings.length,
        rule: describeRule(table.per_person),
      },
    }),
    measures: measures.map((measure) => ({
      ...measure,
      subjects: rows.reduce((count, row) => count + Number(row[measure.column] !== undefined), 0),
    })),
    screening,
    covariates: study.covariates,
    publishesSubjects: publish.subjects,
    warnings: [...study.warnings, ...warnings],
  };
}

async function measureRecordings(
  study: Study,
  options: AnalysisOptions,
  ownMeasures: OwnMeasures[],
  store: OutcomeStore,
  pool: Pool,
): Promise<Pick<Analysis, "measuredCount" | "mapFiles">> {
  const plans = await planSubjects(study, options, ownMeasures);
  if (options.mergeShards) assertShardsComplete(plans, options.mergeShards);
  const mapFiles = (["layout", "transfer"] as const).flatMap((role) => {
    const hashes = new Set(
      plans.map((plan) => (typeof plan === "string" ? undefined : plan.job[role]?.sha256)),
    );
    return [...hashes].flatMap((sha256) => (sha256 ? { role, sha256 } : []));
  });
  return { measuredCount: await measureSubjects(plans, pool, store.keep, options), mapFiles };
}

/** Stands for all that the reports are made from: every subject's record and row of the table, and the settings. */
function reportsKey(
  { study, store, info }: Pick<Analysis, "study" | "store" | "info">,
  reasons: (string | undefined)[],
  own: ReportModule[],
): string {
  // A preview outlives edits to src/reports, which the cache's own fingerprint is too early to see.
  const hash = createHash("sha256")
    .update(sourceHash("src/reports"))
    .update(pack([info, study.keys]));
  for (const { name, sha256 } of own) hash.update(name + sha256);
  study.subjects.forEach((subject, row) =>
    hash.update(store.digestOf(row)).update(JSON.stringify([subject, reasons[row]])),
  );
  return hash.digest("hex");
}

/** The whole analysis of a study. It writes only to the cache and to the folder for details. */
export function analyseStudy(study: Study, options: AnalysisOptions = {}): Promise<Analysis> {
  return withPool(options.threads, (pool) => analyse(study, options, pool));
}

async function analyse(study: Study, options: AnalysisOptions, pool: Pool): Promise<Analysis> {
  const helpers = enlistReportHelpers(pool, study.subjects.length);
  const ownMeasures = await readOwnMeasures(study);
  const store = createOutcomeStore(study.subjects.length, options.memoryBytes);
  const { outcomes } = store;
  const { measuredCount, warnings, mapFiles } = study.maps
    ? { ...(await readyMadeOutcomes(study, study.maps, options, ownMeasures, store)), mapFiles: [] }
    : { ...(await measureRecordings(study, options, ownMeasures, store, pool)), warnings: [] };
  if (helpers.length === 0) await pool.close();

  const measures = describeMeasures(
    ownMeasures.flatMap((file) => file.measures),
    study.covariates,
  );
  const { settings } = study;
  const comparison = await compareSubjects(study, store, measures, options);
  const { cohorts } = comparison;
  const cohort = cohorts[0] && reportedCohort(cohorts[0]);
  const rows = resultRows(study, outcomes, comparison, measures);
  const screened = screenStudy(study, outcomes, comparison);
  // The cohorts hold the measures from here on.
  for (const outcome of outcomes) outcome.measures = undefined;
  const info = infoOf(study, cohorts, measures, rows, screened.screening, [
    ...warnings,
    ...screened.warnings,
    ...ownMeasureWarnings(ownMeasures, cohorts),
  ]);
  const ownReports = await ownModules(study.folder);
  const key = options.cache ? reportsKey({ study, store, info }, comparison.reasons, ownReports) : "";
  const reports = await cached(options.cache, key, async () => {
    // The statistics are slow to load, and a warm build does without them.
    const { computeReports } = await import("./report-thread.js");
    const source = {
      cohort: cohort ?? emptyCohort,
      settings,
      measures,
      rows: reportedRows(rows, info),
      recordings: recordingRows(rows, info),
      repeats: info.repeats,
      selected: rows,
      covariates: study.covariates,
    };
    return computeReports(source, ownReports, { synthetic: study.synthetic, threads: pool.threads, helpers });
  });
  return {
    study,
    info,
    store,
    mapFiles,
    outcomes,
    rows,
    cohorts,
    cohort,
    reports,
    ownReports,
    ownMeasures,
    measuredCount,
  };
}
