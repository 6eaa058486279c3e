/**
 * The built-in pages hold no results, so one rendering of them serves every study. The package ships it; after an
 * edit to the source it is rendered anew and cached.
 */
import { existsSync, readFileSync } from "node:fs";
import { blankFrame, fillFrame } from "../../observablehq.config.js";
import { pack, unpack } from "../../src/core/pack.js";
import { cached } from "../cache/cache.js";
import { sourceHash } from "../cache/fingerprint.js";
import { sha256 } from "../cache/hash.js";
import { writeNested } from "../files.js";
import { packagePath } from "../package-paths.js";
import { scratchFolder } from "../scratch.js";
import type { FrameworkOptions, SiteFiles } from "./framework-build.js";
import type { ProjectSource } from "./project.js";

function renderingName(): string {
  const frame = readFileSync(packagePath("observablehq.config.ts"));
  return `pages-${sha256(sourceHash("src", "loaders/site"), frame).slice(0, 16)}`;
}

async function render(options: FrameworkOptions): Promise<SiteFiles> {
  const { renderPages } = await import("./render-pages.js");
  return renderPages({ ...blankFrame, folder: scratchFolder() }, options);
}

/** Renders the pages into dist/, when the package is built. */
export async function shipBuiltInPages(): Promise<void> {
  writeNested(packagePath("dist", renderingName()), pack(await render({ warn: console.warn })));
}

/** The files of a site that has no pages of its own, less its data. */
export async function builtInSite(
  study: ProjectSource,
  cache: string | undefined,
  options: FrameworkOptions,
): Promise<SiteFiles> {
  const name = renderingName();
  const shipped = packagePath("dist", name);
  const files = existsSync(shipped)
    ? unpack<SiteFiles>(readFileSync(shipped))
    : await cached(cache, name, () => render(options));
  for (const file of Object.keys(files).filter((file) => file.endsWith(".html"))) {
    files[file] = Buffer.from(fillFrame(Buffer.from(files[file]).toString(), study));
  }
  return files;
}
