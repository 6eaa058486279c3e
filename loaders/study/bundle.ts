/** Compiles a JavaScript or TypeScript file of a study. Nothing is written, so the study may be read-only. */
import { readFileSync, realpathSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, BuildOptions, Plugin } from "esbuild";
import { RepolarError } from "../../src/core/errors.js";
import { sha256 } from "../cache/hash.js";
import { packagePath } from "../package-paths.js";
import { studyPath, type StudyPath } from "./paths.js";

export interface Bundle {
  code: string;
  /** Of the content of `files`, wherever they lie. */
  sha256: string;
  /** The file itself, then all that it imports from outside repolar. */
  files: { path: string; sha256: string }[];
}

export interface BundleOptions extends Pick<BuildOptions, "format" | "platform" | "external"> {
  /** Told of each file as it is read, so that a watcher knows them even if the bundle fails. */
  onRead?(path: string): void;
}

const libraries: Record<string, string> = {
  repolar: "src/core/index.ts",
  "repolar/stats": "src/core/stats/index.ts",
};

/** Leads `repolar` to the running package, and hashes the very bytes of every other file that is compiled. */
function sourcesPlugin(record: (path: string, sha256: string) => void): Plugin {
  const inPackage = "in repolar";
  return {
    name: "study-sources",
    setup(build) {
      build.onResolve({ filter: /^repolar(\/stats)?$/ }, ({ path }) =>
        build.initialOptions.external?.includes(path)
          ? undefined
          : { path: packagePath(libraries[path]), pluginData: inPackage },
      );
      // Whatever the package imports in turn is part of it.
      build.onResolve({ filter: /./ }, async ({ path, pluginData, resolveDir, kind }) =>
        pluginData === inPackage
          ? { ...(await build.resolve(path, { resolveDir, kind })), pluginData }
          : undefined,
      );
      build.onLoad({ filter: /./, namespace: "file" }, ({ path, pluginData }) => {
        const contents = readFileSync(path);
        if (pluginData !== inPackage) record(path, sha256(contents));
        return { contents, loader: "default", pluginData };
      });
    },
  };
}

function faultOf(
  { errors: [{ text, location }] }: BuildFailure,
  file: StudyPath,
  folder: string,
): RepolarError {
  const missing = /^Could not resolve "(.*)"/.exec(text)?.[1];
  let mend = "Correct that line.";
  if (missing?.startsWith("repolar/")) mend = "This file can import repolar and repolar/stats.";
  else if (missing?.startsWith(".") || isAbsolute(missing ?? "")) mend = "Check the path.";
  else if (missing) mend = "Install that package in the study's folder.";
  const isAwait = text.startsWith("Top-level await");
  return new RepolarError({
    file: location ? studyPath(folder, resolve(folder, location.file)).displayName : file.displayName,
    place: location ? `line ${location.line}` : undefined,
    cause: isAwait ? "await cannot be used outside a function here" : text.replace(/\.$/, ""),
    mend: isAwait ? "Import data instead of loading it." : mend,
  });
}

/**
 * Bundles a file with all that it imports, by default as an ES module for Node. `repolar` and `repolar/stats` are
 * the running package's, whatever the study has installed. CSV and text files are imported as text.
 */
export async function bundleStudyFile(
  file: StudyPath,
  studyFolder: string,
  { onRead, ...options }: BundleOptions = {},
): Promise<Bundle> {
  const { build } = await import("esbuild");
  const hashes = new Map<string, string>();
  function record(path: string, hash: string): void {
    hashes.set(path, hash);
    onRead?.(path);
  }
  const { outputFiles } = await build({
    entryPoints: [file.path],
    absWorkingDir: studyFolder,
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    target: "es2022",
    // A tsconfig.json would change the code without changing its hash.
    tsconfigRaw: {},
    loader: { ".csv": "text", ".tsv": "text" },
    define: { "import.meta": JSON.stringify({ url: pathToFileURL(file.path) }) },
    plugins: [sourcesPlugin(record)],
    logLevel: "silent",
    ...options,
  }).catch((error: BuildFailure) => {
    throw error.errors?.length ? faultOf(error, file, studyFolder) : error;
  });
  const entry = realpathSync.native(file.path);
  const files = [...hashes]
    .map(([path, sha256]) => ({ path, sha256 }))
    .sort((a, b) => Number(b.path === entry) - Number(a.path === entry) || (a.path < b.path ? -1 : 1));
  return { code: outputFiles[0].text, sha256: sha256(...files.map((read) => read.sha256)), files };
}
