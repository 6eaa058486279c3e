import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { analyseStudy, type Analysis, type AnalysisOptions } from "../analysis/analyse.js";
import { cached } from "../cache/cache.js";
import { fingerprintOf } from "../cache/fingerprint.js";
import { sha256 } from "../cache/hash.js";
import { writeNested } from "../files.js";
import { scratchFolder } from "../scratch.js";
import type { Study } from "../study/study.js";
import { buildPages, type FrameworkOptions, type SiteFiles } from "./framework-build.js";
import { draftSite } from "./output-folder.js";
import { createProject, ownPageFiles, projectFiles } from "./project.js";
import { bundleWorkers, detailFolderOf, writeSiteData } from "./site-data.js";

export interface BuildOptions extends AnalysisOptions {
  warn(message: string): void;
  /** Whether the site's server saves edits made on the review page, as only a preview's can. */
  savesReview?: boolean;
}

/** Analyses a study and writes its data into a site's folder. */
export async function analyseInto(site: string, study: Study, options: BuildOptions): Promise<Analysis> {
  const detailFolder = study.keys.publish.subjects ? detailFolderOf(site) : undefined;
  if (detailFolder) mkdirSync(detailFolder, { recursive: true });
  const analysis = await analyseStudy(study, { ...options, detailFolder });
  await writeSiteData(analysis, site, options);
  return analysis;
}

/** Lets a study's own pages attach the result files, and its data loaders read them. */
export function offerResults(site: string, project: string, study: Study): Record<string, string> {
  const results = join(project, "src", "downloads");
  cpSync(join(site, "downloads"), results, { recursive: true });
  return { REPOLAR_RESULTS: results, REPOLAR_STUDY: study.folder };
}

async function renderPages(study: Study, options: FrameworkOptions, site?: string): Promise<SiteFiles> {
  const [project, workers] = await Promise.all([createProject(study, scratchFolder()), bundleWorkers()]);
  const environment = site ? offerResults(site, project, study) : undefined;
  return { ...(await buildPages(project, { ...options, environment })), ...workers };
}

/** Analyses a study and replaces the site in `out`. */
export async function buildSite(study: Study, out: string, options: BuildOptions): Promise<Analysis> {
  const draft = draftSite(out);
  process.on("exit", draft.discard);
  const stop = new AbortController();
  const framework = { warn: options.warn, signal: stop.signal };
  try {
    // The built-in pages hold no results, so they are built beside the analysis and kept. A study's own pages
    // may have data loaders that read anything, so they are built after it, every time.
    let builtIn: Promise<SiteFiles> | undefined;
    if (ownPageFiles(study.folder).length === 0) {
      const key = sha256(fingerprintOf("src/components"), ...projectFiles(study).values());
      builtIn = cached(options.cache, key, () => renderPages(study, framework));
      builtIn.catch(() => undefined);
    }
    const analysis = await analyseInto(draft.folder, study, options);
    const pages = await (builtIn ?? renderPages(study, framework, draft.folder));
    // Without .nojekyll, GitHub Pages hides folders whose names start with an underscore.
    for (const [file, content] of Object.entries({ ...pages, ".nojekyll": "" }))
      writeNested(join(draft.folder, file), content);
    draft.publish();
    return analysis;
  } finally {
    stop.abort();
    draft.discard();
    process.off("exit", draft.discard);
  }
}
