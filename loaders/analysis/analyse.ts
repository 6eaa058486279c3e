import { recordingRows, reportedCohort, reportedRows } from "../../src/core/cohort/people.js";
import type { Screening, StudyInfo } from "../../src/core/cohort/study-info.js";
import type { Cohort } from "../../src/core/cohort/subject.js";
import { describeMeasures } from "../../src/core/measures/describe.js";
import type { MeasureInfo } from "../../src/core/measures/measure.js";
import { pack } from "../../src/core/pack.js";
import type { Report } from "../../src/core/reports/finding.js";
import { cached } from "../cache/cache.js";
import { sourceHash } from "../cache/fingerprint.js";
import { sha256 } from "../cache/hash.js";
import { ownMeasureWarnings, readOwnMeasures, type OwnMeasures } from "../measures/index.js";
import { describeRule } from "../study/people.js";
import type { Study } from "../study/study.js";
import { compareSubjects } from "./compare.js";
import { readyMadeOutcomes } from "./ready-made-maps.js";
import { measureSubjects, planSubjects, type Plan, type StageOptions } from "./recordings.js";
import { ownModules, type ReportModule } from "./report-modules.js";
import { resultRows, type Row } from "./result-rows.js";
import { screenStudy } from "./screening.js";
import { assertShardsComplete } from "./shards.js";
import type { SubjectOutcome } from "./subject-job.js";

export interface AnalysisOptions extends StageOptions {
  /** The number of shards that have filled the cache. A subject that it lacks is then an error. */
  mergeShards?: number;
}

export interface Analysis {
  study: Study;
  info: StudyInfo;
  /** These three run parallel to the study's subjects. Ready-made maps have no plans. */
  plans: Plan[];
  outcomes: SubjectOutcome[];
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

/** The whole analysis of a study. It writes only to the cache and to the folder for details. */
export async function analyseStudy(study: Study, options: AnalysisOptions = {}): Promise<Analysis> {
  const ownMeasures = await readOwnMeasures(study);
  const plans = study.maps ? [] : await planSubjects(study, options, ownMeasures);
  if (options.mergeShards) assertShardsComplete(plans, options.mergeShards);
  const { outcomes, measuredCount, warnings } = study.maps
    ? await readyMadeOutcomes(study, study.maps, options, ownMeasures)
    : { ...(await measureSubjects(plans, options)), warnings: [] };

  const measures = describeMeasures(
    ownMeasures.flatMap((file) => file.measures),
    study.covariates,
  );
  const { settings } = study;
  const comparison = await compareSubjects(study, outcomes, measures, options.cache);
  const { cohorts } = comparison;
  const cohort = cohorts[0] && reportedCohort(cohorts[0]);
  const rows = resultRows(study, outcomes, comparison, measures);
  const screened = screenStudy(study, outcomes, comparison);
  const info = infoOf(study, cohorts, measures, rows, screened.screening, [
    ...warnings,
    ...screened.warnings,
    ...ownMeasureWarnings(ownMeasures, cohorts),
  ]);
  const cohortKey = sha256(pack(info), comparison.key);
  const rowHashes = options.cache ? rows.map((row) => sha256(JSON.stringify(row))) : [];
  const ownReports = await ownModules(study.folder);
  // A preview outlives edits to src/reports, which the cache's own fingerprint is too early to see.
  const modules = [sourceHash("src/reports"), ...ownReports.map((module) => module.name + module.sha256)];
  const reports = await cached(options.cache, sha256(cohortKey, rowHashes.join(), ...modules), async () => {
    // The statistics are slow to load, and a warm build does without them.
    const { computeReports } = await import("./reports.js");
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
    return computeReports(source, ownReports, study);
  });
  return {
    study,
    info,
    plans,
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
