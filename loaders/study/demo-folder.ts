import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { readEntry, writeEntry } from "../cache/cache.js";
import { sha256, sha256OfFile } from "../cache/hash.js";
import { listFiles, removeTree, systemErrorCode } from "../files.js";
import { scratchFolder } from "../scratch.js";

const contentHash = (folder: string): string =>
  sha256(...listFiles(folder).map((file) => sha256OfFile(join(folder, file))));

async function generate(folder: string): Promise<string> {
  const { writeDemoStudy } = await import("../demo/index.js");
  mkdirSync(folder, { recursive: true });
  await writeDemoStudy(folder);
  return folder;
}

/** A folder with the synthetic demo in it. The cache keeps it for as long as it stays exactly as generated. */
export async function demoFolder(cache: string | undefined): Promise<string> {
  if (!cache) return generate(scratchFolder());
  const folder = join(cache, "demo");
  const isWhole = (): boolean => existsSync(folder) && readEntry(cache, "demo-hash") === contentHash(folder);
  if (isWhole()) return folder;
  const draft = `${folder}-${randomUUID()}`;
  try {
    writeEntry(cache, "demo-hash", contentHash(await generate(draft)));
    // Another build may have made it meanwhile, and be reading it.
    if (!isWhole()) {
      removeTree(folder);
      renameSync(draft, folder);
    }
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
    // The cache's disk is full or read-only.
    if (!isWhole()) return await generate(scratchFolder());
  } finally {
    removeTree(draft);
  }
  return folder;
}
