import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { analyseStudy, type Analysis, type AnalysisOptions } from "../analysis/analyse.js";
import { writeNested } from "../files.js";
import { ownPageFiles } from "../study/paths.js";
import type { Study } from "../study/study.js";
import { builtInSite } from "./built-in-pages.js";
import { draftSite } from "./output-folder.js";
import { detailFolderOf, writeSiteData } from "./site-data.js";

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

/** Analyses a study and replaces the site in `out`. */
export async function buildSite(study: Study, out: string, options: BuildOptions): Promise<Analysis> {
  const draft = draftSite(out);
  process.on("exit", draft.discard);
  const stop = new AbortController();
  const framework = { warn: options.warn, signal: stop.signal };
  try {
    const builtIn =
      ownPageFiles(study.folder).length === 0 ? builtInSite(study, options.cache, framework) : undefined;
    builtIn?.catch(() => undefined);
    const analysis = await analyseInto(draft.folder, study, options);
    // A study's own pages may have data loaders that read anything, so they are rendered every time.
    const pages = await (builtIn ??
      (await import("./render-pages.js")).renderPages(study, framework, draft.folder));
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
