/** A study's data for its site: what the data loaders give the notebooks, the views' binary files, and the downloads. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { RowFacts } from "../../src/core/cohort/site-index.js";
import { pack } from "../../src/core/pack.js";
import loadStudy from "../../src/data/study.json.js";
import loadReport from "../../src/data/study/[report].json.js";
import loadDrawn from "../../src/data/study/drawn.csv.js";
import loadSubjects from "../../src/data/study/subjects.csv.js";
import { analyseStudy, type Analysis, type AnalysisOptions } from "../analysis/analyse.js";
import { reportModules } from "../analysis/report-modules.js";
import { sha256 } from "../cache/hash.js";
import { writeNested } from "../files.js";
import { provenanceOf } from "../results/provenance.js";
import { writeResultFiles } from "../results/result-files.js";
import { publishedReview } from "../review/index.js";
import { loadSimulationRun } from "../simulation/index.js";
import { studyPath } from "../study/paths.js";
import type { Study } from "../study/study.js";
import { galleryFiles } from "./gallery-files.js";
import { rowFiles } from "./row-files.js";
import { publishedReport, siteFacts, type FileFacts } from "./site-facts.js";

export interface SiteDataOptions extends AnalysisOptions {
  /** Whether the site's server saves edits made on the review page, as only a preview's can. */
  savesReview?: boolean;
}

function perSubjectData(
  { cohort, cohorts, study, rows }: Analysis,
  canSave: boolean,
  { large }: RowFacts,
): Record<string, unknown> {
  const included = new Map(
    cohorts.flatMap(({ subjects }) => subjects.map((subject) => [subject.id, subject])),
  );
  return {
    cohort: large?.lacksCohort ? undefined : cohort,
    ...galleryFiles(rows.flatMap(({ id }) => included.get(id) ?? [])),
    review: publishedReview(
      [...study.edits.values()],
      rows.map(({ id }) => id),
      { path: study.reviewPath, canSave },
    ),
  };
}

/** Writes what pages fetch only when they need it, and returns what a page must know of it. */
async function writeBinaryFiles(analysis: Analysis, site: string, savesReview: boolean): Promise<FileFacts> {
  const { study, info, reports, ownReports } = analysis;
  const { files, facts } = rowFiles(analysis);
  const data = {
    ...Object.fromEntries(
      Object.keys(reports).map((name) => [`reports/${name}`, publishedReport(analysis, name)]),
    ),
    simulation: await loadSimulationRun(
      study.keys.simulation && studyPath(study.folder, study.keys.simulation).path,
    ),
    provenance: provenanceOf(analysis, { perSubject: false }),
    ...(info.publishesSubjects
      ? perSubjectData(analysis, savesReview, facts)
      : { cohort: undefined, review: undefined }),
  };
  const hashes = Object.entries({ ...data, ...files }).map(([name, value]) => {
    const bytes = value instanceof Uint8Array ? value : pack(value);
    writeNested(join(site, "data", `${name}.bin`), bytes);
    return sha256(bytes);
  });
  // A page runs its module again when a reader moves a control.
  for (const { name, code } of info.publishesSubjects ? await reportModules(ownReports) : []) {
    writeNested(join(site, "data", "reports", `${name}.js`), code);
    hashes.push(sha256(code));
  }
  return { ...facts, revision: sha256(hashes.join()).slice(0, 12) };
}

/** Analyses a study into a site's folder. `attachments` are the data loaders' files, by their paths under src/. */
export async function loadSiteData(
  study: Study,
  site: string,
  options: SiteDataOptions,
): Promise<{ analysis: Analysis; attachments: Record<string, string> }> {
  const perSubject = study.keys.publish.subjects;
  const detailFolder = perSubject ? join(site, "data", "subjects") : undefined;
  if (detailFolder) mkdirSync(detailFolder, { recursive: true });
  const analysis = await analyseStudy(study, { ...options, detailFolder });
  writeResultFiles(analysis, join(site, "downloads"), { perSubject });
  const files = await writeBinaryFiles(analysis, site, options.savesReview ?? false);
  writeNested(join(site, "data", "facts.bin"), pack(siteFacts(analysis, files)));

  const analyse = async (): Promise<Analysis> => analysis;
  const attachments: Record<string, string> = {
    "data/study.json": await loadStudy({ analyse, files }),
    "data/study/subjects.csv": await loadSubjects({ analyse }),
    "data/study/drawn.csv": await loadDrawn({ analyse }),
  };
  for (const report of Object.keys(analysis.reports)) {
    attachments[`data/study/${report}.json`] = await loadReport({ analyse, report });
  }
  return { analysis, attachments };
}
