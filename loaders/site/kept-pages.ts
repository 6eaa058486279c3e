/**
 * Framework's build of the built-in pages differs between studies only in the title and the attached files. It is
 * most of a rebuild's time, so it is kept in the cache, and those two are put in afresh.
 */
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readEntry, writeEntry } from "../cache/cache.js";
import { sha256 } from "../cache/hash.js";
import { listFiles, writeNested } from "../files.js";

/** Framework builds the pages under this title. */
export const standInTitle = "repolar-stand-in-title";

interface KeptPages {
  files: Record<string, Uint8Array>;
  /** By their paths in the source folder. */
  attachments: string[];
}

const attachmentName = /_file\/([^"]+)\.\w{8}(\.\w+)/;
const registration = new RegExp(`${attachmentName.source}","lastModified":\\d+,"size":\\d+`, "g");

function keptFrom(built: string): KeptPages {
  const kept: KeptPages = { files: {}, attachments: [] };
  for (const file of listFiles(built)) {
    const [, stem, extension] = attachmentName.exec(file) ?? [];
    if (stem) kept.attachments.push(stem + extension);
    else kept.files[file] = readFileSync(join(built, file));
  }
  return kept;
}

/** Writes what Framework would have written for this title and these attachments. */
function writePages({ files, attachments }: KeptPages, source: string, title: string, out: string): void {
  const registered = new Map<string, string>();
  for (const name of attachments) {
    const content = readFileSync(join(source, name));
    const file = `_file/${name.replace(/\.\w+$/, `.${sha256(content).slice(0, 8)}$&`)}`;
    writeNested(join(out, file), content);
    const modifiedMs = Math.floor(statSync(join(source, name)).mtimeMs);
    registered.set(name, `${file}","lastModified":${modifiedMs},"size":${content.length}`);
  }
  const escaped = title.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const ofStudy = (html: string): string =>
    html
      .replace(registration, (found, stem, extension) => registered.get(stem + extension) ?? found)
      .replaceAll(standInTitle, () => escaped);
  for (const [file, content] of Object.entries(files))
    writeNested(join(out, file), file.endsWith(".html") ? ofStudy(Buffer.from(content).toString()) : content);
}

/** Fills the folder `out`. `build` runs Framework into it, and is called only if nothing is kept under `key`. */
export async function buildOrReuse(
  { cache, key, source, out, title }: Record<"cache" | "key" | "source" | "out" | "title", string>,
  build: () => Promise<void>,
): Promise<void> {
  let kept = readEntry<KeptPages>(cache, key);
  if (!kept?.attachments.every((name) => existsSync(join(source, name)))) {
    await build();
    writeEntry(cache, key, (kept = keptFrom(out)));
  }
  writePages(kept, source, title, out);
}
