import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { listFiles, removeTree } from "../files.js";
import { packagePath } from "../package-paths.js";
import { scratchFolder } from "../scratch.js";
import { buildPages, type FrameworkOptions, type SiteFiles } from "./framework-build.js";
import { browserBundle } from "./offline-libraries.js";
import { createProject, type ProjectSource } from "./project.js";

/** Bundles each component's `NAME.worker.ts` as data/workers/NAME.js. */
export async function bundleWorkers(): Promise<SiteFiles> {
  const bundles = listFiles(packagePath("src", "components"))
    .filter((file) => file.endsWith(".worker.ts"))
    .map(async (file) => {
      const { outputFiles } = await build({
        ...browserBundle,
        entryPoints: [`src/components/${file}`],
        write: false,
      });
      return [`data/workers/${basename(file, ".worker.ts")}.js`, outputFiles[0].contents];
    });
  return Object.fromEntries(await Promise.all(bundles));
}

/** Lets a study's own pages attach the result files. Returns the environment in which its data loaders find them. */
export function offerResults(site: string, project: string, study: ProjectSource): Record<string, string> {
  const results = join(project, "src", "downloads");
  removeTree(results);
  cpSync(join(site, "downloads"), results, { recursive: true });
  return { REPOLAR_RESULTS: results, REPOLAR_STUDY: study.folder };
}

/** Every file of a site but its data. `site` is the folder that holds the data, if pages may need it. */
export async function renderPages(
  study: ProjectSource,
  options: FrameworkOptions,
  site?: string,
): Promise<SiteFiles> {
  const [project, workers] = await Promise.all([createProject(study, scratchFolder()), bundleWorkers()]);
  const environment = site ? offerResults(site, project, study) : undefined;
  return { ...(await buildPages(project, { ...options, environment })), ...workers };
}
