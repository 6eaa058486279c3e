import { RepolarError } from "../../src/core/errors.js";
import { exploreReport } from "../../src/core/reports/explore/index.js";
import { findingsOf, type Report } from "../../src/core/reports/finding.js";
import { galleryReport } from "../../src/core/reports/gallery/index.js";
import { papersReport, type PageReports } from "../../src/core/reports/papers/index.js";
import { evaluateModule, runReport, type ReportSource } from "../../src/core/reports/run.js";
import { restrict } from "../../src/core/reports/restrict.js";
import { checkSound, runChecked, soundReportOf } from "../../src/core/reports/sound.js";
import { lacks } from "../../src/core/reports/tools/lacks.js";
import { readPrintedPapers } from "../papers.js";
import { builtInModule, reportModules, requireFor, type ReportModule } from "./report-modules.js";

const paperPages = ["vi-rr", "vi-age", "acm-sex"] as const;

export function runModule(
  module: ReportModule,
  source: ReportSource,
  run: typeof runChecked = runReport,
): Report {
  try {
    const report = run(evaluateModule(module.code, requireFor(module)), source);
    return { ...report, findings: findingsOf(module.name, report) };
  } catch (error) {
    if (!module.isOwn) throw error;
    const { cause, mend = "Correct this analysis, or delete it to get the built-in one back." } =
      error instanceof RepolarError ? error.fault : { cause: String((error as Error)?.message ?? error) };
    throw new RepolarError({ file: module.file.displayName, cause: cause.replace(/\.$/, ""), mend });
  }
}

/**
 * The reports by which the papers are judged: the papers' own methods, whatever a study has changed, on healthy
 * people, as in the papers. With them come the tests that no page of the site shows.
 */
async function reportsForPapers(
  source: ReportSource,
  own: ReportModule[],
  reports: Record<string, Report>,
): Promise<PageReports> {
  const hasPatients = source.cohort.subjects.some(({ isControl }) => !isControl);
  const controls = hasPatients ? restrict(source, { where: { column: "role", value: "control" } }) : source;
  const found: Pick<PageReports, "findings" | "edited"> = { findings: [], edited: [] };
  const entries = [];
  const sound = checkSound(controls, () => ({ tests: {} }));
  for (const name of paperPages) {
    const isEdited = own.some((module) => module.name === name);
    // The age page already leaves patients out.
    const dropsPatients = hasPatients && name !== "vi-age";
    const report =
      isEdited || dropsPatients
        ? runModule(await builtInModule(name), dropsPatients ? controls : source, runChecked)
        : reports[name];
    entries.push([name, { ...report, ...(hasPatients && lacks.controls(source.cohort)) }]);
    if (sound) Object.assign(sound, { [name]: soundReportOf(report) });
    if (isEdited) found.edited.push(name);
    if (report === reports[name]) continue;
    const [prefix, where] = dropsPatients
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

/** Every report of a study, by the name of its page. */
export async function computeReports(
  source: ReportSource,
  own: ReportModule[],
  { synthetic }: { synthetic: boolean },
): Promise<Record<string, Report>> {
  const { cohort, settings } = source;
  const modules = await reportModules(own);
  const ran = Object.fromEntries(
    modules.map((module) => [module.name, runModule(module, source, runChecked)]),
  );
  return {
    ...Object.fromEntries(paperPages.map((name) => [name, ran[name]])),
    papers: papersReport(readPrintedPapers(), await reportsForPapers(source, own, ran), settings, {
      synthetic,
    }),
    "v-index": ran["v-index"],
    gallery: galleryReport(cohort, settings),
    explore: exploreReport(source),
    ...ran,
  };
}
