/**
 * What observablehq.config.ts calls. There is one route to a site: that file is loaded, by Framework's command or by
 * repolar's, and Framework then builds or previews what it describes.
 */
import { framework, goOffline, type Configuration } from "../loaders/site/framework.js";
import type { ProjectToPreview } from "../loaders/site/follow-study.js";
import type { ProjectToBuild } from "../loaders/site/project.js";
import type { Configure } from "../loaders/site/stage.js";
import { locateStudy } from "../loaders/study/locate.js";
import { RepolarError } from "../src/core/errors.js";
import { describeFailure, exitOnSignals } from "./failure.js";
import { stageOptions, type StageFlags } from "./options.js";
import { printSummary } from "./summary.js";

export { foldCode } from "../loaders/site/fold-code.js";

type Prepare<Project> = (configure: Configure) => Promise<Project>;

async function requestOf(name: string | undefined, flags: StageFlags) {
  const options = stageOptions(flags);
  return { ...options, location: await locateStudy(name, options.cache), onAnalysis: printSummary };
}

export const toBuild =
  (name: string | undefined, flags: StageFlags & { out: string; merge?: number }): Prepare<ProjectToBuild> =>
  async (configure) => {
    const { projectToBuild } = await import("../loaders/site/project.js");
    return projectToBuild(
      { ...(await requestOf(name, flags)), mergeShards: flags.merge },
      flags.out,
      configure,
    );
  };

export const toPreview =
  (name: string | undefined, flags: StageFlags): Prepare<ProjectToPreview> =>
  async (configure) => {
    const { projectToPreview } = await import("../loaders/site/follow-study.js");
    const request = await requestOf(name, flags);
    const onFailure = (error: unknown): void =>
      console.error(`${describeFailure(error)}\nThe preview shows no results until this is corrected.`);
    // The demo lies in the cache, where edits would not last.
    return projectToPreview({ ...request, savesReview: request.location === name, onFailure }, configure);
  };

let requested: Prepare<{ configuration: Configuration }> | undefined;

/** Loads the configuration file on behalf of one of repolar's commands. A process can do so once. */
export async function loadProject<Project extends { configuration: Configuration }>(
  prepare: Prepare<Project>,
): Promise<Project> {
  let project: Project | undefined;
  requested = async (configure) => (project = await prepare(configure));
  await import("../observablehq.config.js");
  return project as Project;
}

function fail(error: unknown): never {
  console.error(describeFailure(error));
  process.exit(1);
}

/** Under `observable build` and `observable preview`, which leave no place for what comes after them. */
async function underFramework(configure: Configure): Promise<{ configuration: Configuration }> {
  exitOnSignals();
  const name = process.env.REPOLAR_STUDY || undefined;
  if (process.argv.includes("preview")) {
    const project = await toPreview(name, {})(configure);
    const { PreviewServer } = await framework("preview");
    const { start } = PreviewServer;
    PreviewServer.start = async (options) => {
      const preview = await start(options);
      project.serve(preview);
      return preview;
    };
    return project;
  }
  if (!process.argv.includes("build")) {
    throw new RepolarError({
      cause: "This project can be previewed and built",
      mend: 'Run "npm run build", and publish the folder site/.',
    });
  }
  const project = await toBuild(name, { out: "site" })(configure);
  // A failed build exits without this event, and so leaves the previous site in place.
  process.once("beforeExit", () => {
    try {
      project.publish();
      console.error("Wrote the site to site");
    } catch (error) {
      fail(error);
    }
  });
  return project;
}

/** The configuration of a study's site, once its data loaders have run. */
export async function studyProject(configure: Configure): Promise<Configuration> {
  goOffline();
  return (await (requested ? requested(configure) : underFramework(configure).catch(fail))).configuration;
}
