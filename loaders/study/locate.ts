import { existsSync } from "node:fs";
import { defaultCacheRoot, openCache } from "../cache/cache.js";
import { systemErrorCode } from "../files.js";

/** The user's cache, or nothing where it cannot be written: no result depends on it. */
export function usualCache(warn?: (message: string) => void): string | undefined {
  try {
    return openCache(defaultCacheRoot());
  } catch (error) {
    const code = systemErrorCode(error);
    if (!code) throw error;
    warn?.(
      `the cache cannot be used (${code}), so everything is measured again. Name a folder with --cache.`,
    );
  }
}

/** The place of the study that a user names. The demo is generated if the cache does not hold it. */
export async function locateStudy(name: string | undefined, cache: string | undefined): Promise<string> {
  if (name !== undefined && (name !== "demo" || existsSync(name))) return name;
  const { demoFolder } = await import("./demo-folder.js");
  return demoFolder(cache);
}
