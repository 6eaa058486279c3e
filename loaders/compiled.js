/**
 * Runs repolar's TypeScript as a bundle that is named by a hash of the source. An edit therefore shows in the next
 * run, and an unchanged tree starts several times faster than it would through a loader. This file is JavaScript
 * because it runs before anything is compiled.
 */
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { nodeVersionFault } from "./node-version.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const entryPoints = [
  "cli/main.ts",
  "cli/site-project.ts",
  "loaders/node-library.ts",
  "loaders/analysis/subject-task.ts",
  "loaders/analysis/pair-thread.ts",
  "loaders/analysis/report-thread.ts",
  "loaders/simulation/job-thread.ts",
  "loaders/formats/decoders/decoder-thread.ts",
];
const unusedLifeMs = 24 * 3600_000;

function sourceHash() {
  const hash = createHash("sha256").update(readFileSync(join(root, "observablehq.config.ts")));
  for (const name of bundledPackages) {
    // Some hide their package.json from `require.resolve`.
    const folders = createRequire(import.meta.url).resolve.paths(name);
    hash.update(readFileSync(folders.map((folder) => join(folder, name, "package.json")).find(existsSync)));
  }
  for (const folder of ["cli", "loaders", "src/core", "src/data"]) {
    const files = readdirSync(join(root, folder), { recursive: true }).map((file) =>
      file.replaceAll("\\", "/"),
    );
    for (const file of files.filter((name) => /\.[jt]s$/.test(name)).sort()) {
      hash.update(`${folder}/${file}\0`).update(readFileSync(join(root, folder, file)));
    }
  }
  return hash.digest("hex").slice(0, 16);
}

/** Lets bundled code find the files beside its source. */
const keepSourceUrl = {
  name: "source-url",
  setup(build) {
    build.onLoad({ filter: /[\\/]loaders[\\/].*\.ts$/ }, ({ path }) => {
      const url = JSON.stringify(`../../${relative(root, path).replaceAll("\\", "/")}`);
      const contents = readFileSync(path, "utf8").replaceAll(
        "import.meta.url",
        `new URL(${url}, import.meta.url).href`,
      );
      return { contents, loader: "ts" };
    });
  },
};

/** These come as hundreds of small files, which take longer to load than the reports take to run. */
const bundledPackages = [
  "arquero",
  "@stdlib/math-base-special-erfc",
  "@stdlib/math-base-special-gammainc",
  "jstat",
  "ml-matrix",
];

/** Leaves out every other package that repolar's own code imports. */
const externalPackages = {
  name: "external-packages",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      const isOwn = /^(cli|loaders|src|observablehq)/.test(relative(root, importer));
      return kind !== "entry-point" && isOwn && !bundledPackages.includes(path)
        ? { path, external: true }
        : undefined;
    });
  },
};

async function compile(folder) {
  const dist = dirname(folder);
  mkdirSync(dist, { recursive: true });
  for (const name of readdirSync(dist).filter((name) => name.startsWith("node-"))) {
    const madeAt = statSync(join(dist, name), { throwIfNoEntry: false })?.mtimeMs;
    if (Date.now() - madeAt > unusedLifeMs) rmSync(join(dist, name), { recursive: true, force: true });
  }
  const draft = mkdtempSync(`${folder}-`);
  try {
    const { build } = await import("esbuild");
    const layout = {
      absWorkingDir: root,
      entryPoints,
      outbase: root,
      outdir: join(draft, "code"),
      entryNames: "[name]",
    };
    const form = {
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20",
    };
    await build({ ...layout, ...form, plugins: [keepSourceUrl, externalPackages], logLevel: "silent" });
    renameSync(layout.outdir, folder);
  } catch (error) {
    // Another process may have compiled the same source meanwhile.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The folder of the bundle, compiled first if need be. Worker threads use that of the thread that started them. */
export async function compiledFolder() {
  const fault = nodeVersionFault();
  if (fault) throw new Error(fault);
  const folder = getEnvironmentData("repolar-compiled") ?? join(root, "dist", `node-${sourceHash()}`);
  if (!existsSync(folder)) await compile(folder);
  setEnvironmentData("repolar-compiled", folder);
  return folder;
}

/** Imports one of the entry points by its base name. */
export async function importCompiled(name) {
  return import(pathToFileURL(join(await compiledFolder(), `${name}.js`)).href);
}
