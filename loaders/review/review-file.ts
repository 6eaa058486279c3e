import { mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RepolarError } from "../../src/core/errors.js";
import {
  applyChanges,
  type EditChange,
  type PublishedReview,
  type SubjectEdit,
} from "../../src/core/review/edits.js";
import { parseReview, serialiseReview } from "../../src/core/review/format.js";
import { sha256 } from "../cache/hash.js";
import { removeTree, systemErrorCode, writeAtomically } from "../files.js";

/** The file's name, beside the study file. */
export const reviewFileName = "review.json";

/** A save takes milliseconds, so an older lock was left by a process that died. */
const staleLockMs = 5000;

/** The edits in a review file; none when there is no such file. */
export function readReview(path: string): SubjectEdit[] {
  const file = basename(path);
  try {
    const bytes = readFileSync(path);
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    return parseReview(new TextDecoder(isUtf16 ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes), file);
  } catch (error) {
    const code = systemErrorCode(error);
    if (code === "ENOENT") return [];
    if (code)
      throw new RepolarError({
        file,
        cause: `it cannot be read (${code})`,
        mend: "Check that it is a file that you may read.",
      });
    if (error instanceof TypeError)
      throw new RepolarError({ file, cause: "it is not UTF-8 text", mend: "Save it as UTF-8." });
    throw error;
  }
}

export const fileKeyOf = (path: string): string => sha256(resolve(path)).slice(0, 16);

/** What a site may show of a review file: only the edits of its own subjects. */
export function publishedReview(
  edits: SubjectEdit[],
  subjectIds: Iterable<string>,
  { path = reviewFileName, canSave = false }: { path?: string; canSave?: boolean },
): PublishedReview {
  const ids = new Set(subjectIds);
  const own = edits.filter(({ id }) => ids.has(id));
  const fileKey = canSave ? fileKeyOf(path) : undefined;
  return { fileName: basename(path), edits: own, otherEdits: edits.length - own.length, fileKey };
}

/** Previews of two studies in one folder are two processes that write one file. */
async function withLock<T>(path: string, work: () => T): Promise<T> {
  const lock = `${path}.lock`;
  for (;;) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if (systemErrorCode(error) !== "EEXIST") throw error;
      const madeMs = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
      if (madeMs !== undefined && Math.abs(Date.now() - madeMs) > staleLockMs) removeTree(lock);
      await sleep(20);
    }
  }
  try {
    return work();
  } finally {
    removeTree(lock);
  }
}

/** Merges changes into the file as it is now. A file that cannot be read is never overwritten. */
export async function saveChanges(
  path: string,
  changes: EditChange[],
): Promise<ReturnType<typeof applyChanges>> {
  const file = basename(path);
  try {
    // Renaming onto a link would replace the link and leave its target behind.
    const target = statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : path;
    return await withLock(target, () => {
      const current = readReview(path);
      const merged = applyChanges(current, changes);
      const text = serialiseReview(merged.edits);
      if (text !== serialiseReview(current)) writeAtomically(target, text);
      return merged;
    });
  } catch (error) {
    const code = systemErrorCode(error);
    if (!code) throw error;
    throw new RepolarError({
      file,
      cause: `it cannot be written (${code})`,
      mend: "Make the study's folder writable, or download the file.",
    });
  }
}
