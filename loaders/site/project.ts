/** The Framework project for a study: the built-in pages with the study's own laid over them, in a scratch folder. */
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { siteConfig, type SiteFrame } from "../../observablehq.config.js";
import { dependencyFolder } from "../cache/fingerprint.js";
import { listFiles, writeNested } from "../files.js";
import { builtInPages, packagePath } from "../package-paths.js";
import { ownPageFiles } from "../study/paths.js";
import { provideLibraries } from "./offline-libraries.js";

/** What the project takes from a study. */
export interface ProjectSource {
  title: string;
  synthetic: boolean;
  folder: string;
}

function stylesheet(studyFolder: string): string {
  const components = listFiles(packagePath("src", "components")).filter((file) => file.endsWith(".css"));
  const own = join(studyFolder, "pages", "style.css");
  return [
    packagePath("src", "style.css"),
    join(dependencyFolder("@observablehq/inputs"), "dist", "index.css"),
    ...components.map((file) => packagePath("src", "components", file)),
    ...(existsSync(own) ? [own] : []),
  ]
    .map((path) => readFileSync(path, "utf8"))
    .join("\n");
}

function frameOf({ title, synthetic }: ProjectSource, sources: Map<string, Buffer>): SiteFrame {
  const builtIn = builtInPages();
  const ownPages = [...sources].flatMap(([file, content]) => {
    if (!file.endsWith(".md") || builtIn.includes(file) || file === "404.md" || file.includes("[")) return [];
    const [, frontMatter = "", body] = /^\ufeff?(?:---\r?\n(.*?)\n---)?(.*)$/s.exec(content.toString()) ?? [];
    if (/^draft: *true/m.test(frontMatter)) return [];
    const path = file.slice(0, -".md".length);
    const name =
      /^title: *["']?(.*?)["']?\s*$/m.exec(frontMatter)?.[1] ?? /^# +(.+?)\s*$/m.exec(body)?.[1] ?? path;
    return [{ name, path: `/${path}` }];
  });
  return { title, synthetic, ownPages };
}

/** Every file of the project that the study decides, by its path in the project. */
export function projectFiles(study: ProjectSource): Map<string, Buffer> {
  const sources = new Map<string, Buffer>([
    ...builtInPages().map((file) => [file, readFileSync(packagePath("src", file))] as const),
    ...ownPageFiles(study.folder).map(
      (file) => [file, readFileSync(join(study.folder, "pages", file))] as const,
    ),
    ["style.css", Buffer.from(stylesheet(study.folder))],
  ]);
  // Framework's defaults expect node and tsx on the PATH, and only tsx can load repolar's source.
  const node = [process.execPath, "--import", import.meta.resolve("tsx")];
  const config = { ...siteConfig(frameOf(study, sources)), interpreters: { ".js": node, ".ts": node } };
  return new Map([
    ...[...sources].map(([file, content]) => [`src/${file}`, content] as const),
    ["package.json", Buffer.from('{"type": "module"}')],
    ["observablehq.config.js", Buffer.from(`export default ${JSON.stringify(config)};`)],
  ]);
}

/**
 * Pages attach one of these files to find the site's data, and a live preview loads the data again when it is
 * rewritten. The review page has its own, so that saving an edit does not reload it.
 */
export function writeAttachments(project: string, { generation = 0, exceptReviewPage = false } = {}): void {
  for (const name of exceptReviewPage ? ["study.json"] : ["study.json", "study-in-review.json"]) {
    writeNested(join(project, "src", "data", name), JSON.stringify({ generation }));
  }
}

/** Lays the project out inside `scratch` and returns its folder. */
export async function createProject(
  study: ProjectSource,
  scratch: string,
  { live = false }: { live?: boolean } = {},
): Promise<string> {
  const project = join(scratch, "project");
  for (const [file, content] of projectFiles(study)) writeNested(join(project, file), content);
  writeAttachments(project);
  const ownLibraries = join(study.folder, "node_modules");
  if (existsSync(ownLibraries)) symlinkSync(ownLibraries, join(scratch, "node_modules"), "junction");
  await provideLibraries(project, { ownPages: live || ownPageFiles(study.folder).length > 0 });
  return project;
}
