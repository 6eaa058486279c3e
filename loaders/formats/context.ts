import { realpathSync } from "node:fs";
import { basename, dirname, posix, resolve, sep } from "node:path";
import { describeFault, RepolarError, type Fault } from "../../src/core/errors.js";
import { findFile, unreadable, type InputFile } from "../text/input-file.js";
import type { ReadContext } from "./types.js";

// Messages reach published sites, so readers quote nothing from a header but lead names, units and numbers.

export function fail(context: ReadContext, fault: Fault): never {
  throw new RepolarError({ file: context.file.name, ...fault });
}

export function warn(context: ReadContext, fault: Fault): void {
  const message = describeFault({ file: context.file.name, ...fault });
  if (!context.warnings.includes(message)) context.warnings.push(message);
}

/** Refuses a file that holds less than its header claims, before anything is allocated for the claim. */
export function requireLength(file: InputFile, expectedBytes: number): void {
  if (file.size >= expectedBytes) return;
  throw new RepolarError({
    file: file.name,
    cause: `the header implies ${expectedBytes} bytes, but the file has ${file.size}`,
    mend: "It is cut short or the header is wrong; copy or download it again.",
  });
}

function isInside(path: string, folder: string): boolean {
  return path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return folder;
  }
}

/** How messages name a file that the opened one refers to. */
export function companionName({ file }: ReadContext, reference: string): string {
  const folder = posix.dirname(file.name.replaceAll("\\", "/"));
  return posix.join(folder, basename(reference.replaceAll("\\", "/")));
}

/** A file that the opened one refers to, if it exists. It must lie in an allowed folder, links resolved. */
export function findCompanion(context: ReadContext, reference: string): InputFile | undefined {
  const ownFolder = resolve(dirname(context.file.path));
  const path = resolve(ownFolder, reference.replaceAll("\\", "/"));
  const folders = [ownFolder, ...(context.options.allowedFolders ?? []).map((folder) => resolve(folder))];
  const requireAllowed = (candidate: string): void => {
    if (folders.some((folder) => isInside(candidate, folder))) return;
    if (folders.some((folder) => isInside(candidate, realFolder(folder)))) return;
    fail(context, {
      cause: "it refers to a file outside the study's folders",
      mend: "Keep a record's files together, and use copies in place of links that lead elsewhere.",
    });
  };
  // Checked before the disk is touched, so that a message does not tell what exists elsewhere.
  requireAllowed(path);
  const file = findFile(path, companionName(context, reference));
  if (!file) return undefined;
  let realPath: string;
  try {
    realPath = realpathSync.native(path);
  } catch (error) {
    throw unreadable(file.name, error);
  }
  if (realPath !== path) requireAllowed(realPath);
  return file;
}

export function requireCompanion(context: ReadContext, reference: string): InputFile {
  return (
    findCompanion(context, reference) ??
    fail(context, {
      cause: `it needs ${companionName(context, reference)}, which does not exist`,
      mend: "Copy or download the whole record.",
    })
  );
}
