import { existsSync, mkdtempSync, renameSync } from "node:fs";
import { join } from "node:path";
import { readEntry, writeEntry } from "../cache/cache.js";
import { sha256, sha256OfFile } from "../cache/hash.js";
import { listFiles, removeTree } from "../files.js";
import { scratchFolder } from "../scratch.js";

const contentHash = (folder: string): string =>
  sha256(...listFiles(folder).map((file) => sha256OfFile(join(folder, file))));

async function generate(folder: string): Promise<string> {
  const { writeDemoStudy } = await import("../demo/index.js");
  await writeDemoStudy(folder);
  return folder;
}

/** A folder with the synthetic demo in it. The cache keeps it for as long as it stays exactly as generated. */
export async function demoFolder(cache: string | undefined): Promise<string> {
  if (!cache) return generate(scratchFolder());
  const folder = join(cache, "demo");
  const isWhole = (): boolean => existsSync(folder) && readEntry(cache, "demo-hash") === contentHash(folder);
  if (isWhole()) return folder;
  const draft = await generate(mkdtempSync(`${folder}-`));
  writeEntry(cache, "demo-hash", contentHash(draft));
  try {
    // Another build may have made it meanwhile, and be reading it.
    if (!isWhole()) {
      removeTree(folder);
      renameSync(draft, folder);
    }
  } catch (error) {
    if (!isWhole()) throw error;
  } finally {
    removeTree(draft);
  }
  return folder;
}
