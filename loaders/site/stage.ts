/**
 * Framework has one source folder and writes its cache there. So it is given a scratch copy of src/ with the study's
 * pages laid over it, which also keeps its stale cache out of every build.
 */
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { dependencyFolder } from "../cache/fingerprint.js";
import { listFiles, removeTree, writeNested } from "../files.js";
import { packagePath } from "../package-paths.js";
import { scratchFolder } from "../scratch.js";
import { ownPageFiles } from "../study/paths.js";
import type { StudyFile } from "../study/study.js";
import { portable, type Configuration } from "./framework.js";
import { stateOf } from "./watch.js";

/** What the site's frame needs to know of a study. */
export interface SiteFrame {
  title: string;
  synthetic: boolean;
  /** Every page but the overview and the subject view, which no menu lists. */
  pages: { name: string; path: string }[];
}

export type Configure = (frame: SiteFrame) => Configuration;

/** The review page attaches this in place of study.json. Its content does not matter. */
export const reviewAttachment = "data/study-in-review.json";

/** These reach the pages as bundles, or have already run. */
const unstaged = /^(core|compat|reports)\/|^components\/.+\/|^data\/study[./]/;

/** Where each file of the source folder comes from. */
function sourcesOf(studyFolder: string): Map<string, string> {
  const builtIn = listFiles(packagePath("src"), (name) => name.startsWith(".")).filter(
    (file) => !unstaged.test(file),
  );
  return new Map([
    ...builtIn.map((file) => [file, packagePath("src", file)] as const),
    ...ownPageFiles(studyFolder).map((file) => [file, join(studyFolder, "pages", file)] as const),
  ]);
}

function stylesheetsOf(studyFolder: string): string[] {
  const own = join(studyFolder, "pages", "style.css");
  return [
    packagePath("src", "style.css"),
    join(dependencyFolder("@observablehq/inputs"), "dist", "index.css"),
    ...listFiles(packagePath("src", "components")).flatMap((file) =>
      file.endsWith(".css") ? packagePath("src", "components", file) : [],
    ),
    ...(existsSync(own) ? [own] : []),
  ];
}

function listedPages(files: Map<string, Buffer>): SiteFrame["pages"] {
  return [...files].flatMap(([file, content]) => {
    const path = file.slice(0, -".md".length);
    if (!file.endsWith(".md") || ["index", "subject", "404"].includes(path) || file.includes("[")) return [];
    const [, frontMatter = "", body] = /^\ufeff?(?:---\r?\n(.*?)\n---)?(.*)$/s.exec(content.toString()) ?? [];
    if (/^draft: *true/m.test(frontMatter)) return [];
    const name =
      /^title: *["']?(.*?)["']?\s*$/m.exec(frontMatter)?.[1] ?? /^# +(.+?)\s*$/m.exec(body)?.[1] ?? path;
    return [{ name, path: `/${path}` }];
  });
}

export class Stage {
  /** Holds the source folder, and the stand-in for the package beside it. */
  readonly folder: string;
  readonly root: string;
  private files = new Map<string, Buffer>();
  private state = "";

  constructor(study: StudyFile) {
    const scratch = scratchFolder();
    this.folder = join(scratch, "project");
    this.root = join(this.folder, "src");
    writeNested(join(this.folder, "package.json"), '{"type": "module"}');
    const ownLibraries = join(study.folder, "node_modules");
    if (existsSync(ownLibraries)) symlinkSync(ownLibraries, join(scratch, "node_modules"), "junction");
    this.update(study);
  }

  /** Writes the pages that have changed. A preview sees each write, and updates the open page. */
  update({ folder }: StudyFile): void {
    const [sources, stylesheets] = [sourcesOf(folder), stylesheetsOf(folder)];
    const state = [...sources.keys(), stateOf([...sources.values(), ...stylesheets])].join();
    if (state === this.state) return;
    const files = new Map<string, Buffer>([...sources].map(([file, path]) => [file, readFileSync(path)]));
    files.set("style.css", Buffer.from(stylesheets.map((path) => readFileSync(path, "utf8")).join("\n")));
    for (const [file, content] of files) {
      if (!this.files.get(file)?.equals(content)) writeNested(join(this.root, file), content);
    }
    for (const file of this.files.keys())
      if (!files.has(file)) rmSync(join(this.root, file), { force: true });
    [this.files, this.state] = [files, state];
  }

  configuration({ title, synthetic }: StudyFile, configure: Configure): Configuration {
    // Framework's defaults expect node and tsx on the PATH, and only tsx can load repolar's source.
    const node = [process.execPath, "--import", import.meta.resolve("tsx")];
    const frame = { title, synthetic, pages: listedPages(this.files) };
    return { ...configure(frame), root: portable(this.root), interpreters: { ".js": node, ".ts": node } };
  }

  /** The data loaders that Framework itself runs: the study's, and any that were added to src/. */
  loaders(): string[] {
    return [...this.files.keys()]
      .filter((file) => /\.\w+\.\w+$/.test(file) && !file.endsWith(".d.ts"))
      .map((file) => join(this.root, file));
  }

  attach(attachments: Record<string, string>): void {
    for (const [file, content] of Object.entries(attachments)) writeNested(join(this.root, file), content);
  }

  /** Lets pages attach the result files of a site's folder, and tells data loaders where they and the study are. */
  offerResults(site: string, { folder, file }: StudyFile): void {
    const results = join(this.root, "downloads");
    cpSync(join(site, "downloads"), results, { recursive: true });
    for (const name of listFiles(results))
      if (!existsSync(join(site, "downloads", name))) removeTree(join(results, name));
    Object.assign(process.env, {
      REPOLAR_RESULTS: results,
      REPOLAR_STUDY: folder,
      REPOLAR_STUDY_FILE: file?.path ?? folder,
    });
  }
}
