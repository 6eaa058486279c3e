import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isFolder, listFiles } from "../files.js";
import { splitRecord } from "../text/input-file.js";

/** A file that a study names. */
export interface StudyPath {
  path: string;
  /** What messages call it. They can reach a published site, so it never shows a folder outside the study. */
  displayName: string;
}

const folded = (name: string): string => name.normalize("NFC").toLowerCase();

/** Finds a path written on a system that ignores letter case, if just one file fits. */
function inAnyCase(path: string): string {
  // A WFDB record may be named without its extension.
  if (existsSync(path) || existsSync(`${path}.hea`) || dirname(path) === path) return path;
  const { container, record } = splitRecord(path);
  const holder = record === undefined ? undefined : inAnyCase(container);
  if (holder && existsSync(holder) && !isFolder(holder)) return `${holder}#${record}`;
  const folder = inAnyCase(dirname(path));
  const wanted = folded(basename(path));
  const names = isFolder(folder) ? readdirSync(folder) : [];
  const matches = names.filter((name) => [wanted, `${wanted}.hea`].includes(folded(name)));
  return join(folder, matches.length === 1 ? matches[0] : basename(path));
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

/** Resolves a path as a user wrote it, with either kind of slash, against the study's folder. */
export function studyPath(studyFolder: string, written: string): StudyPath {
  const portable = written.replaceAll("\\", "/").replaceAll("\0", "");
  const path = resolve(studyFolder, portable);
  const isLocal = isInside(studyFolder, path) && !/^[a-z]:/i.test(portable);
  const displayName = isLocal ? relative(studyFolder, path).replaceAll(sep, "/") : basename(path);
  try {
    return { path: inAnyCase(path), displayName };
  } catch {
    // A folder that cannot be listed is reported by the reader, for that subject alone.
    return { path, displayName };
  }
}

/** The files in a study's pages/ folder. */
export function ownPageFiles(studyFolder: string): string[] {
  return listFiles(join(studyFolder, "pages"), (name) => name.startsWith(".") || name === "node_modules");
}
