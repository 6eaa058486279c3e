/** The reports' analysis modules: those in src/reports, or the study's own in their place. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { dependencyFolder } from "../cache/fingerprint.js";
import { sha256 } from "../cache/hash.js";
import { listFiles, systemErrorCode } from "../files.js";
import { packagePath } from "../package-paths.js";
import { bundleStudyFile, type Bundle } from "../study/bundle.js";
import { ownPageFiles, studyPath, type StudyPath } from "../study/paths.js";

export interface ReportModule extends Bundle {
  /** That of its page. */
  name: string;
  file: StudyPath;
  isOwn: boolean;
}

/** In the order of findings.json. */
export const builtInReports = ["vi-rr", "vi-age", "acm-sex", "v-index", "overview", "repeatability"];

/** These are views, with an analysis of their own that is not a module. */
const viewReports = ["papers", "gallery", "explore"];

const sharedLibraries = ["arquero", "repolar", "repolar/stats", "repolar/reports"];

export const builtInReportPath = (name: string): string => packagePath("src", "reports", `${name}.ts`);

/** The name under which a study keeps its own analysis for a page, in its pages/ folder. */
export const ownReportFile = (name: string): string => `${name}.report.ts`;

export const ownReportName = (file: string): string | undefined =>
  /^([\w-]+)\.report\.[jt]s$/.exec(file)?.[1];

async function compile(
  name: string,
  file: StudyPath,
  folder: string,
  onRead?: (path: string) => void,
): Promise<Omit<ReportModule, "isOwn">> {
  const bundle = await bundleStudyFile(file, folder, { format: "cjs", external: sharedLibraries, onRead });
  const code = bundle.code
    // The code is published, and esbuild's comments give paths.
    .replace(/^\/\/ .*/gm, "")
    // Arquero reads a function's source, and does not know this spelling of `undefined`.
    .replace(/\bvoid 0\b/g, "undefined");
  return { ...bundle, code, name, file };
}

const hashOf = (path: string): string => sha256(readFileSync(path));

/** The module kept at `path`, if all the files behind it are unchanged. */
function keptModule(path: string): ReportModule | undefined {
  try {
    const module: ReportModule = JSON.parse(readFileSync(path, "utf8"));
    return module.files.every((file) => hashOf(file.path) === file.sha256) ? module : undefined;
  } catch {
    return undefined;
  }
}

let compilerKey: string | undefined;

/** Starting the compiler takes longer than most reports, so its output is kept beside repolar's own compiled code. */
export async function builtInModule(name: string): Promise<ReportModule> {
  compilerKey ??= sha256(
    packagePath(),
    hashOf(packagePath("loaders", "analysis", "report-modules.ts")),
    hashOf(packagePath("loaders", "study", "bundle.ts")),
    hashOf(join(dependencyFolder("esbuild"), "package.json")),
  ).slice(0, 16);
  const path = packagePath("dist", `node-report-${name}-${compilerKey}.json`);
  const kept = keptModule(path);
  if (kept) return kept;
  const file = { path: builtInReportPath(name), displayName: `src/reports/${name}.ts` };
  const module = { ...(await compile(name, file, packagePath())), isOwn: false };
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A reader who meets half of this file cannot parse it, and compiles for itself.
    writeFileSync(path, JSON.stringify(module));
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
  }
  return module;
}

/** The study's own modules. `onRead` is told of every file behind them, even if one cannot be compiled. */
export function ownModules(studyFolder: string, onRead?: (path: string) => void): Promise<ReportModule[]> {
  const files = ownPageFiles(studyFolder).filter(ownReportName);
  return Promise.all(
    files.map(async (fileName) => {
      const name = ownReportName(fileName) as string;
      const file = studyPath(studyFolder, `pages/${fileName}`);
      const twin = files.find((other) => other !== fileName && ownReportName(other) === name);
      const cause = twin
        ? `pages/${twin} is an analysis for the same page`
        : [...viewReports, "subjects", "drawn"].includes(name) && `the name "${name}" is taken`;
      if (cause)
        throw new RepolarError({ file: file.displayName, cause, mend: "Rename or delete this file." });
      return { ...(await compile(name, file, studyFolder, onRead)), isOwn: true };
    }),
  );
}

/** Every module that a study's site runs. */
export async function reportModules(own: ReportModule[]): Promise<ReportModule[]> {
  const builtIn = builtInReports.map(
    (name) => own.find((module) => module.name === name) ?? builtInModule(name),
  );
  return [...(await Promise.all(builtIn)), ...own.filter(({ name }) => !builtInReports.includes(name))];
}

export const builtInReportFiles = (): string[] =>
  listFiles(packagePath("src", "reports")).map((file) => join(packagePath("src", "reports"), file));

/** Lets a module import Node's own modules, when a build runs it. */
export const requireFor = ({ file }: ReportModule): NodeJS.Require => createRequire(file.path);
