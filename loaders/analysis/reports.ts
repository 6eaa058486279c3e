/** A study's reports, as jobs that can run in any order and on any thread, and the step that puts them together. */
import { RepolarError } from "../../src/core/errors.js";
import { exploreReport } from "../../src/core/reports/explore/index.js";
import { findingsOf, type Report } from "../../src/core/reports/finding.js";
import { galleryReport } from "../../src/core/reports/gallery/index.js";
import { papersReport, type PageReports, type PaperKey } from "../../src/core/reports/papers/index.js";
import type { PrintedPapers } from "../../src/core/reports/papers/printed.js";
import {
  evaluateModule,
  forgetTables,
  runReport,
  type Analyse,
  type ReportSource,
} from "../../src/core/reports/run.js";
import { withoutPatients } from "../../src/core/reports/restrict.js";
import {
  runAsCheck,
  runChecked,
  soundCounts,
  soundSource,
  withSoundCheck,
} from "../../src/core/reports/sound.js";
import type { Checked } from "../../src/core/reports/sound.js";
import { lacks } from "../../src/core/reports/tools/lacks.js";
import { builtInModule, builtInReports, requireFor, type ReportModule } from "./report-modules.js";

const paperPages = ["vi-rr", "vi-age", "acm-sex"] as const;

const analysisOf = (module: ReportModule): Analyse => evaluateModule(module.code, requireFor(module));

const withFindings = (name: string, report: object): Report => ({
  ...report,
  findings: findingsOf(name, report),
});

export function runModule(
  module: ReportModule,
  source: ReportSource,
  run: typeof runChecked = runReport,
): Report {
  try {
    return withFindings(module.name, run(analysisOf(module), source));
  } catch (error) {
    if (!module.isOwn) throw error;
    const { cause, mend = "Correct this analysis, or delete it to get the built-in one back." } =
      error instanceof RepolarError ? error.fault : { cause: String((error as Error)?.message ?? error) };
    throw new RepolarError({ file: module.file.displayName, cause: cause.replace(/\.$/, ""), mend });
  }
}

const hasPatients = ({ cohort }: ReportSource): boolean =>
  cohort.subjects.some(({ isControl }) => !isControl);

/** Whether the papers' page needs an analysis again in the controls alone. The age page already leaves patients out. */
const dropsPatients = (page: PaperKey, source: ReportSource): boolean =>
  page !== "vi-age" && hasPatients(source);

const replaces = (own: ReportModule[], name: string): boolean => own.some((module) => module.name === name);

type Job = (source: ReportSource, own: ReportModule[]) => unknown;

/** One run of the built-in analysis of a paper. It gives nothing if the study has no use for it. */
const paperJob =
  (page: PaperKey, { controls = false, unflagged = false } = {}): Job =>
  async (source, own) => {
    const isNeeded = dropsPatients(page, source) ? controls || !replaces(own, page) : !controls;
    if (!isNeeded) return undefined;
    const among = controls ? withoutPatients : (all: ReportSource): ReportSource => all;
    const analyse = analysisOf(await builtInModule(page));
    if (!unflagged) return runReport(analyse, among(source));
    return soundCounts(among(source))?.others ? runAsCheck(analyse, among(soundSource(source))) : undefined;
  };

const moduleJob =
  (name: string): Job =>
  async (source, own) =>
    replaces(own, name) ? undefined : runModule(await builtInModule(name), source, runChecked);

/** In the order of falling cost. */
const jobs: Record<string, Job> = {
  "acm-sex": paperJob("acm-sex"),
  "acm-sex/controls": paperJob("acm-sex", { controls: true }),
  "vi-age": paperJob("vi-age"),
  "vi-rr": paperJob("vi-rr"),
  "vi-rr/controls": paperJob("vi-rr", { controls: true }),
  "vi-age/unflagged": paperJob("vi-age", { unflagged: true }),
  gallery: ({ cohort, settings }) => galleryReport(cohort, settings),
  explore: (source) => exploreReport(source),
  "acm-sex/unflagged": paperJob("acm-sex", { unflagged: true }),
  "acm-sex/controls/unflagged": paperJob("acm-sex", { controls: true, unflagged: true }),
  "vi-rr/unflagged": paperJob("vi-rr", { unflagged: true }),
  "vi-rr/controls/unflagged": paperJob("vi-rr", { controls: true, unflagged: true }),
  // Only the thread that reads these needs their parsers.
  printed: async () => (await import("../papers.js")).readPrintedPapers(),
  overview: moduleJob("overview"),
  "v-index": moduleJob("v-index"),
  repeatability: moduleJob("repeatability"),
};

const ownJobName = ({ name }: ReportModule): string => `own/${name}`;

/** The jobs of a study with these modules of its own, the most costly first. A module of its own may cost anything. */
export const reportJobNames = (own: ReportModule[]): string[] => [
  ...own.map(ownJobName),
  ...Object.keys(jobs),
];

/** Makes ready what needs no study: importing this file loads the libraries, and this compiles the built-in modules. */
export async function prepareReports(): Promise<void> {
  await Promise.all(builtInReports.map(builtInModule));
}

/** Gives plain data for `assembleReports`. Jobs that get the same `source` object share what they derive from it. */
export async function runReportJob(
  name: string,
  source: ReportSource,
  own: ReportModule[],
): Promise<unknown> {
  const module = own.find((candidate) => ownJobName(candidate) === name);
  if (!module) return jobs[name](source, own);
  try {
    return runModule(module, source, runChecked);
  } finally {
    // It may have sorted a column in place.
    forgetTables();
  }
}

/** By the name of the job. */
export type JobResults = Record<string, unknown>;

/** The two runs of a paper's analysis as one report, with the second run if that was used. */
function joinRuns(
  page: PaperKey,
  job: string,
  results: JobResults,
  source: ReportSource,
): { report: Report; again?: Checked } {
  let again: Checked | undefined;
  const report = withSoundCheck(
    results[job] as Checked,
    source,
    () => (again = results[`${job}/unflagged`] as Checked),
  );
  return { report: withFindings(page, report), again };
}

/**
 * The reports by which the papers are judged: the papers' own methods, whatever a study has changed, on healthy
 * people, as in the papers. With them come the tests that no page of the site shows.
 */
function reportsForPapers(results: JobResults, source: ReportSource, own: ReportModule[]): PageReports {
  const controls = hasPatients(source) ? withoutPatients(source) : source;
  const found: Pick<PageReports, "findings" | "edited"> = { findings: [], edited: [] };
  const entries = [];
  const sound = soundCounts(controls);
  for (const name of paperPages) {
    const [isEdited, isOfControls] = [replaces(own, name), dropsPatients(name, source)];
    const { report, again } = isOfControls
      ? joinRuns(name, `${name}/controls`, results, controls)
      : joinRuns(name, name, results, source);
    entries.push([name, { ...report, ...(controls !== source && lacks.controls(source.cohort)) }]);
    if (sound) Object.assign(sound, { [name]: again });
    if (isEdited) found.edited.push(name);
    if (!isEdited && !isOfControls) continue;
    const [prefix, where] = isOfControls
      ? ["controls", "in the controls alone"]
      : ["built-in", "by the built-in analysis"];
    for (const { id, question, result } of report.findings.filter(({ id }) => !id.includes("/unflagged/")))
      found.findings.push({ id: `papers/${prefix}/${id}`, question: `${question}, ${where}`, result });
  }
  return {
    ...found,
    ...Object.fromEntries(entries),
    sound,
    cohort: controls.cohort,
    subjectCount: source.cohort.subjects.length,
  };
}

/** Every report of a study, by the name of its page, from the results of all its jobs. */
export function assembleReports(
  results: JobResults,
  source: ReportSource,
  own: ReportModule[],
  { synthetic }: { synthetic: boolean },
): Record<string, Report> {
  const pageOf = (name: PaperKey): Report | undefined =>
    replaces(own, name) ? undefined : joinRuns(name, name, results, source).report;
  const forPapers = reportsForPapers(results, source, own);
  return {
    ...Object.fromEntries(paperPages.map((name) => [name, pageOf(name)])),
    papers: papersReport(results.printed as PrintedPapers, forPapers, source.settings, { synthetic }),
    ...Object.fromEntries(
      ["v-index", "gallery", "explore", "overview", "repeatability"].map((name) => [name, results[name]]),
    ),
    ...Object.fromEntries(own.map((module) => [module.name, results[ownJobName(module)]])),
  } as Record<string, Report>;
}
