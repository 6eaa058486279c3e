/** The Framework project of one study, to be built or previewed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Analysis } from "../analysis/analyse.js";
import { sourceHash } from "../cache/fingerprint.js";
import { sha256 } from "../cache/hash.js";
import { packagePath } from "../package-paths.js";
import { ownPageFiles } from "../study/paths.js";
import { readStudy } from "../study/study.js";
import { buildPages } from "./build-pages.js";
import { finishPages } from "./finish-pages.js";
import { portable, type Configuration } from "./framework.js";
import { buildOrReuse, standInTitle } from "./kept-pages.js";
import { provideLibraries } from "./offline-libraries.js";
import { draftSite } from "./output-folder.js";
import { loadSiteData, type SiteDataOptions } from "./site-data.js";
import { reviewAttachment, Stage, type Configure } from "./stage.js";

export interface SiteRequest extends SiteDataOptions {
  location: string;
  onAnalysis(analysis: Analysis): void;
}

export interface ProjectToBuild {
  configuration: Configuration;
  /** Runs Framework's build, unless an earlier one can serve. */
  buildPages(warn: (message: string) => void): Promise<void>;
  /** After Framework's build: checks the pages, and replaces the previous site. */
  publish(): void;
}

/** Runs the data loaders into a draft of the site. Until `publish`, the previous site in `out` stays whole. */
export async function projectToBuild(
  request: SiteRequest,
  out: string,
  configure: Configure,
): Promise<ProjectToBuild> {
  const study = await readStudy(request.location);
  const draft = draftSite(out);
  process.on("exit", draft.discard);
  const stage = new Stage(study);
  const [provided, { analysis, attachments }] = await Promise.all([
    provideLibraries(stage.folder, request.cache, { holdBack: true }),
    loadSiteData(study, draft.folder, request),
  ]);
  stage.attach({ ...attachments, [reviewAttachment]: "{}" });
  stage.offerResults(draft.folder, study);
  request.onAnalysis(analysis);
  // Framework empties its output folder, so it gets one of its own.
  const pages = join(draft.folder, ".pages");
  const configurationAs = (title: string): Configuration => ({
    ...stage.configuration({ ...study, title }, configure),
    output: portable(pages),
  });
  const configuration = configurationAs(study.title);
  return {
    configuration,
    async buildPages(warn) {
      const { cache } = request;
      // A study's own pages and loaders can depend on anything.
      if (!cache || ownPageFiles(study.folder).length > 0 || stage.loaders().length > 0)
        return buildPages(configuration, warn);
      const general = configurationAs(standInTitle);
      const settings = JSON.stringify({ ...general, root: undefined, output: undefined });
      const key = `pages-${sha256(settings, readFileSync(packagePath("observablehq.config.ts")), sourceHash("src"))}`;
      const places = { cache, key, source: stage.root, out: pages, title: study.title };
      await buildOrReuse(places, () => buildPages(general, warn));
    },
    publish() {
      finishPages(pages, draft.folder, provided);
      draft.publish();
    },
  };
}
