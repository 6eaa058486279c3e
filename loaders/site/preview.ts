import { rmSync } from "node:fs";
import { utimes } from "node:fs/promises";
import { join, resolve } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import type { Analysis } from "../analysis/analyse.js";
import { removeTree, writeNested } from "../files.js";
import { createReviewHandler } from "../review/index.js";
import { scratchFolder } from "../scratch.js";
import { ownPageFiles } from "../study/paths.js";
import { readStudy, readStudyFile, type StudyFile } from "../study/study.js";
import { analyseInto, type BuildOptions } from "./build-site.js";
import { servePreview, type PreviewRoutes } from "./preview-server.js";
import { createProject, projectFiles, writeAttachments } from "./project.js";
import { bundleWorkers, offerResults } from "./render-pages.js";
import { namedFiles, repeat, stateOf, subjectFiles } from "./watch.js";

export interface PreviewOptions extends BuildOptions {
  port?: number;
  onAnalysis(analysis: Analysis): void;
  onFailure(error: unknown): void;
}

/** Keeps a project's pages equal to the study's. Framework sees each write and updates the open page. */
function followPages(project: string, currentStudy: () => StudyFile): () => undefined {
  let written = projectFiles(currentStudy());
  let state = "";
  return () => {
    const study = currentStudy();
    try {
      const own = ownPageFiles(study.folder);
      const now = [
        study.title,
        study.synthetic,
        own,
        stateOf(own.map((file) => join(study.folder, "pages", file))),
      ].join();
      if (now === state) return;
      const files = projectFiles(study);
      for (const [file, content] of files)
        if (!written.get(file)?.equals(content)) writeNested(join(project, file), content);
      for (const file of written.keys()) if (!files.has(file)) rmSync(join(project, file), { force: true });
      [written, state] = [files, now];
    } catch {
      // An editor that saves by renaming leaves a file missing for a moment; the next look finds it.
    }
  };
}

/** Serves a study's site on loopback and follows every change to it, until the process ends. */
export async function startPreview(relativeLocation: string, options: PreviewOptions): Promise<string> {
  let studyFile = readStudyFile(relativeLocation);
  const location = resolve(relativeLocation);
  const scratch = scratchFolder();
  const [project, workers] = await Promise.all([
    createProject(studyFile, scratch, { live: true }),
    bundleWorkers(),
  ]);
  // Even without the user's cache, a change must not remeasure everyone.
  const cache = options.cache ?? scratchFolder();
  let results: ReturnType<PreviewRoutes["results"]> = { failure: "The study is being analysed." };
  let generation = 0;
  let announced = 0;
  let recordings: string[] = [];
  let seen = { named: "", recordings: "", review: "" };

  const look = (): typeof seen => ({
    named: stateOf(namedFiles(studyFile)),
    recordings: stateOf(recordings),
    review: stateOf([studyFile.reviewPath]),
  });

  async function analyse(): Promise<void> {
    const folder = join(scratch, `results-${++generation}`);
    const previous = results;
    try {
      const study = await readStudy(location);
      studyFile = study;
      const analysis = await analyseInto(folder, study, { ...options, cache });
      Object.assign(process.env, offerResults(folder, project, study));
      const files = subjectFiles(analysis);
      if (files.join() !== recordings.join()) [recordings, seen.recordings] = [files, stateOf(files)];
      results = { folder };
      options.onAnalysis(analysis);
    } catch (error) {
      // Numbers from before the change would now be wrong, so none are shown.
      results = {
        failure:
          error instanceof RepolarError ? error.message : "The analysis failed; see the preview's messages.",
      };
      removeTree(folder);
      throw error;
    } finally {
      if ("folder" in previous) removeTree(previous.folder);
    }
  }

  async function refresh(onlyReview: boolean): Promise<void> {
    try {
      studyFile = readStudyFile(location);
      seen.named = stateOf(namedFiles(studyFile));
      await analyse();
    } catch (error) {
      if ("folder" in results) results = { failure: (error as Error).message };
      options.onFailure(error);
    }
    // Framework reruns a study's own data loader only if the loader's file is newer than its output.
    for (const file of ownPageFiles(studyFile.folder).filter((name) => /\.\w+\.\w+$/.test(name))) {
      await utimes(join(project, "src", file), new Date(), new Date()).catch(() => undefined);
    }
    const announce = (): void =>
      writeAttachments(project, { generation: announced, exceptReviewPage: onlyReview });
    announced++;
    announce();
    // Framework misses a write while it is updating a page. Repeating one that it saw changes nothing.
    setTimeout(announce, 1000);
  }

  seen = look();
  await analyse();
  const review: PreviewRoutes["review"] = (request, response) => {
    if (options.savesReview) void createReviewHandler({ path: studyFile.reviewPath })(request, response);
    else response.writeHead(404).end();
  };
  const url = await servePreview(project, { results: () => results, workers, review }, options.port);
  void repeat(followPages(project, () => studyFile));
  void repeat(() => {
    const [before, now] = [seen, look()];
    seen = now;
    const onlyReview = now.named === before.named && now.recordings === before.recordings;
    return onlyReview && now.review === before.review ? undefined : refresh(onlyReview);
  });
  return url;
}
