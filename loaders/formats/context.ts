import { realpathSync } from "node:fs";
import { dirname, posix, resolve, sep } from "node:path";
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

/**
 * How messages name a file that the opened one refers to. A header that was renamed to hide a patient still holds
 * the old name, so a name is shown only if it is the header's own with a short ending.
 */
export function companionName({ file }: ReadContext, reference: string): string {
  const stem = file.name.replace(/\.\w{1,5}$/, "");
  const [own, name] = [stem, reference].map((path) => posix.basename(path.replaceAll("\\", "/")));
  const ending = name.slice(own.length);
  if (name.startsWith(own) && /^[\d_]{0,5}(\.\w{1,5}){1,2}$/.test(ending)) return stem + ending;
  return `${file.name} (a ${/\.[a-z]\w{0,2}$/i.exec(name)?.[0] ?? "signal"} file that it names)`;
}

function foldersOf({ file, options }: ReadContext): string[] {
  return [dirname(file.path), ...(options.allowedFolders ?? [])].map((folder) => resolve(folder));
}

function isAllowed(context: ReadContext, path: string): boolean {
  const folders = foldersOf(context);
  return (
    folders.some((folder) => isInside(path, folder)) ||
    folders.some((folder) => isInside(path, realFolder(folder)))
  );
}

function refuseOutside(context: ReadContext): never {
  return fail(context, {
    cause: "it refers to a file outside the study's folders",
    mend: "Keep a record's files together, and use copies in place of links that lead elsewhere.",
  });
}

/** A file that the opened one refers to, if it exists. It must lie in an allowed folder, links resolved. */
export function findCompanion(context: ReadContext, reference: string): InputFile | undefined {
  const [ownFolder] = foldersOf(context);
  const written = reference.replaceAll("\\", "/");
  const [path, beside] = [written, posix.basename(written)].map((each) => resolve(ownFolder, each));
  // Checked before the disk is touched, so that a message does not tell what exists elsewhere.
  const fileAt = (candidate: string): InputFile | undefined =>
    isAllowed(context, candidate) ? findFile(candidate, companionName(context, reference)) : undefined;
  const file = fileAt(path) ?? (beside === path ? undefined : fileAt(beside));
  if (!file) return isAllowed(context, path) ? undefined : refuseOutside(context);
  let realPath: string;
  try {
    realPath = realpathSync.native(file.path);
  } catch (error) {
    throw unreadable(file.name, error);
  }
  if (realPath !== file.path && !isAllowed(context, realPath)) refuseOutside(context);
  if (file.path !== path)
    warn(context, { cause: "it names a file in another folder; the file of that name beside it is read" });
  return file;
}

export function requireCompanion(context: ReadContext, reference: string): InputFile {
  return (
    findCompanion(context, reference) ??
    fail(context, {
      file: companionName(context, reference),
      cause: "the file does not exist",
      mend: "Copy the whole record. If you renamed its files, change their names inside the header too.",
    })
  );
}
