/**
 * Observable Framework downloads its browser libraries unless its cache already holds them. This module fills
 * that cache from the installed packages. It alone knows the cache's layout, which is why Framework's version
 * is pinned.
 */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildOptions } from "esbuild";
import { cached } from "../cache/cache.js";
import { dependencyFolder, dependencyVersions, sourceHash } from "../cache/fingerprint.js";
import { listFiles, writeNested } from "../files.js";
import { packagePath, packageVersion } from "../package-paths.js";
import { portable } from "./framework.js";

export type SiteFiles = Record<string, Uint8Array>;

/** Those that a page has without an import. */
const implicitLibraries = ["@observablehq/plot", "arquero", "d3", "d3-dsv", "htl", "isoformat", "katex"];

const pageImports = {
  index: "src/core/index.ts",
  stats: "src/core/stats/index.ts",
  page: "src/components/page.ts",
  views: "src/components/views.ts",
  "views/v-index": "src/components/v-index/index.ts",
  notebook: "src/components/notebook/index.ts",
  components: "src/compat/index.ts",
};

const browserBundle: BuildOptions = {
  absWorkingDir: packagePath(),
  bundle: true,
  format: "esm",
  platform: "browser",
  target: "es2022",
  minify: true,
  loader: { ".md": "text" },
  logLevel: "silent",
};

/** Every package that Framework's client could ask for. */
function librariesKnownToFramework(): Set<string> {
  const client = join(dependencyFolder("@observablehq/framework"), "dist", "client");
  const code = listFiles(client).map((file) => readFileSync(join(client, file), "utf8"));
  return new Set([...code.join().matchAll(/npm:((?:@[\w-]+\/)?[\w.-]+)/g)].map(([, name]) => name));
}

/** Bundles into memory. The files' paths start with `folder`. */
async function bundle(folder: string, options: BuildOptions): Promise<SiteFiles> {
  const { build } = await import("esbuild");
  const outdir = packagePath("dist", "bundles");
  const { outputFiles } = await build({ ...browserBundle, ...options, outdir, write: false });
  return Object.fromEntries(
    outputFiles.map(({ path, contents }) => [`${folder}/${portable(relative(outdir, path))}`, contents]),
  );
}

/** The files of Framework's cache, the names of its empty folders, and each component's NAME.worker.ts as a script. */
async function bundleAll(): Promise<{ libraries: SiteFiles; unused: string[]; workers: SiteFiles }> {
  const versions = dependencyVersions();
  const workerFiles = listFiles(packagePath("src", "components")).filter((file) =>
    file.endsWith(".worker.ts"),
  );
  const [implicit, own, workers] = await Promise.all([
    bundle("_npm", {
      entryPoints: implicitLibraries.map((name) => ({ in: name, out: `${name}@${versions[name]}/_esm` })),
    }),
    bundle(`_node/repolar@${packageVersion}`, { entryPoints: pageImports, splitting: true }),
    bundle("data/workers", {
      entryPoints: workerFiles.map((file) => ({
        in: `src/components/${file}`,
        out: basename(file, ".worker.ts"),
      })),
    }),
  ]);
  const katex = join(dependencyFolder("katex"), "dist");
  const styles = ["katex.min.css", ...listFiles(join(katex, "fonts")).map((font) => `fonts/${font}`)].map(
    (file) => [`_npm/katex@${versions.katex}/dist/${file}`, readFileSync(join(katex, file))],
  );
  const unused = [...librariesKnownToFramework()].filter((name) => !implicitLibraries.includes(name));
  return { libraries: { ...implicit, ...own, ...Object.fromEntries(styles) }, unused, workers };
}

/** A stand-in package, through which Framework finds the bundles and a study's data loaders find the source. */
function linkPackage(project: string): void {
  const folder = join(project, "node_modules", "repolar");
  const exports: Record<string, string> = {};
  for (const [name, source] of Object.entries({ ...pageImports, node: "loaders/node.js" })) {
    exports[name === "index" ? "." : `./${name}`] = `./${name}.js`;
    writeNested(
      join(folder, `${name}.js`),
      `export * from ${JSON.stringify(pathToFileURL(packagePath(source)))};`,
    );
  }
  const manifest = { name: "repolar", version: packageVersion, type: "module", exports };
  writeNested(join(folder, "package.json"), JSON.stringify(manifest));
}

const leadingImports = /^(import[^"]*"[^"]*";)*/;

export interface Provided {
  /** The workers' scripts. */
  workers: SiteFiles;
  /** Puts back into a built script the code that was held back from it. */
  restore(script: string): string;
}

/**
 * Gives the pages of a Framework project `repolar` and the implicit libraries. Framework's build spends seconds
 * searching them for imports, so with `holdBack` it sees only their imports and a mark in place of the rest.
 */
export async function provideLibraries(
  project: string,
  cache?: string,
  { holdBack = false } = {},
): Promise<Provided> {
  const { libraries, unused, workers } = await cached(
    cache,
    `bundles-${sourceHash("src/components", "src/compat")}`,
    bundleAll,
  );
  const folder = join(project, "src", ".observablehq", "cache");
  const heldBack = new Map<string, string>();
  function standIn(bundle: Uint8Array): string {
    const code = Buffer.from(bundle).toString();
    const imports = leadingImports.exec(code)?.[0] ?? "";
    const body = code.slice(imports.length);
    // esbuild puts every static import first, and names a chunk that is loaded later by a relative path.
    if (/\bimport\("\.{1,2}\//.test(body)) return code;
    // Framework names a file by a hash of its text, so the name still changes with the code.
    const mark = `/*held ${createHash("sha256").update(body).digest("hex")}*/`;
    heldBack.set(mark, body);
    return imports + mark;
  }
  for (const [file, content] of Object.entries(libraries))
    writeNested(join(folder, file), holdBack && file.endsWith(".js") ? standIn(content) : content);
  // An empty folder stops Framework from looking up the version of a library that no page uses.
  for (const name of unused) mkdirSync(join(folder, "_npm", `${name}@0.0.0`), { recursive: true });
  linkPackage(project);
  const restore = (script: string): string =>
    script.replace(/\/\*held \w{64}\*\//, (mark) => heldBack.get(mark) ?? mark);
  return { workers, restore };
}
