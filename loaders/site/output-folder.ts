/** Replaces a site all at once, so that a failed or killed build leaves the previous one whole. */
import { randomUUID } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { sha256 } from "../cache/hash.js";
import { isFolder, listFiles, removeTree, systemErrorCode } from "../files.js";

/** Lists the files that repolar wrote, and so marks the folder as one that it may replace. */
const manifestName = ".repolar-site";

export interface SiteDraft {
  /** Where the new site is put together. */
  folder: string;
  publish(): void;
  discard(): void;
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return systemErrorCode(error) === "EPERM";
  }
}

/** Clears away what killed builds left beside the site, putting back a site that was caught between two names. */
function recover(target: string, prefix: string): void {
  for (const name of readdirSync(dirname(target))) {
    if (!name.startsWith(prefix) || isRunning(parseInt(name.slice(prefix.length)))) continue;
    const path = join(dirname(target), name);
    if (name.endsWith(".old") && !existsSync(target)) renameSync(path, target);
    else removeTree(path);
  }
}

function assertReplaceable(target: string, shownAs: string): void {
  if (!existsSync(target) || existsSync(join(target, manifestName))) return;
  if (isFolder(target) && readdirSync(target).length === 0) return;
  throw new RepolarError({
    file: shownAs,
    cause: isFolder(target)
      ? "this folder holds files and is not a site that repolar made"
      : "this is a file",
    mend: "Give --out a new or empty folder.",
  });
}

/** Carries over what the user added to the previous site, such as a CNAME file or a .git folder. */
function keepAddedFiles(previous: string, draft: string): void {
  const manifest = join(previous, manifestName);
  const ours = new Set(existsSync(manifest) ? readFileSync(manifest, "utf8").split("\n") : []).add(
    manifestName,
  );
  const ourFolders = new Set<string>();
  for (const file of ours) {
    for (let folder = dirname(file); folder !== "."; folder = dirname(folder)) ourFolders.add(folder);
  }
  function visit(folder: string): void {
    for (const name of readdirSync(join(previous, folder))) {
      const path = folder ? `${folder}/${name}` : name;
      if (ourFolders.has(path)) visit(path);
      else if (!ours.has(path)) {
        cpSync(join(previous, path), join(draft, path), {
          recursive: true,
          force: false,
          verbatimSymlinks: true,
        });
      }
    }
  }
  visit("");
}

export function draftSite(out: string): SiteDraft {
  const target = existsSync(out) ? realpathSync(out) : resolve(out);
  const prefix = `.${basename(target)}.repolar-${sha256(hostname()).slice(0, 6)}-`;
  mkdirSync(dirname(target), { recursive: true });
  recover(target, prefix);
  assertReplaceable(target, out);
  const folder = join(dirname(target), `${prefix}${process.pid}-${randomUUID().slice(0, 8)}`);
  mkdirSync(folder);

  function swap(): void {
    if (existsSync(target)) {
      assertReplaceable(target, out);
      keepAddedFiles(target, folder);
      removeTree(`${folder}.old`);
      renameSync(target, `${folder}.old`);
    }
    renameSync(folder, target);
  }

  function publish(): void {
    writeFileSync(join(folder, manifestName), listFiles(folder).join("\n"));
    for (let attempt = 1; existsSync(folder); attempt++) {
      try {
        swap();
      } catch (error) {
        // Another build of the same site may have taken the name between two steps.
        if (
          attempt === 5 ||
          !["ENOENT", "ENOTEMPTY", "EEXIST", "EPERM"].includes(systemErrorCode(error) ?? "")
        )
          throw error;
      }
    }
    removeTree(`${folder}.old`);
  }

  function discard(): void {
    if (existsSync(`${folder}.old`) && !existsSync(target)) renameSync(`${folder}.old`, target);
    removeTree(folder);
  }

  return { folder, publish, discard };
}
