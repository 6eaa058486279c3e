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

/** Another build may take the site's name between two steps, and on Windows a virus scanner holds new files a while. */
const passingFaults = ["ENOENT", "ENOTEMPTY", "EEXIST", "EPERM", "EBUSY"];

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
  if (isFolder(target) && readdirSync(target).every((name) => name === ".DS_Store")) return;
  throw new RepolarError({
    file: shownAs,
    cause: isFolder(target)
      ? "this folder holds files and is not a site that repolar made"
      : "this is a file",
    mend: "Give --out a new or empty folder.",
  });
}

function readManifest(site: string): string {
  return existsSync(join(site, manifestName)) ? readFileSync(join(site, manifestName), "utf8") : "";
}

/** What the user added to a site, such as a CNAME file or a .git folder. */
function addedPaths(site: string): string[] {
  const manifest = readManifest(site);
  // Git on Windows changes line ends. Were that to disown the old files, old subjects' data would stay published.
  const ours = new Set([manifestName, ...manifest.normalize().split(/\r?\n/)]);
  const ourFolders = new Set<string>();
  for (const file of ours) {
    for (let folder = dirname(file); folder !== "."; folder = dirname(folder)) ourFolders.add(folder);
  }
  const under = (folder: string): string[] =>
    readdirSync(join(site, folder)).flatMap((name) => {
      const path = folder ? `${folder}/${name}` : name;
      if (ourFolders.has(path.normalize())) return under(path);
      return ours.has(path.normalize()) ? [] : path;
    });
  const added = under("");
  // If another build replaced the site meanwhile, its files are not the user's.
  return readManifest(site) === manifest ? added : addedPaths(site);
}

export function draftSite(out: string): SiteDraft {
  const target = existsSync(out) ? realpathSync(out) : resolve(out);
  const prefix = `.${basename(target)}.repolar-${sha256(hostname()).slice(0, 6)}-`;
  mkdirSync(dirname(target), { recursive: true });
  recover(target, prefix);
  assertReplaceable(target, out);
  const folder = join(dirname(target), `${prefix}${process.pid}-${randomUUID().slice(0, 8)}`);
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!["EACCES", "EPERM", "EROFS"].includes(systemErrorCode(error) ?? "")) throw error;
    const cause = "the folder above it cannot be written to, and a new site is put together there";
    throw new RepolarError({ file: out, cause, mend: "Give --out a place inside a folder of your own." });
  }

  function swap(): void {
    if (existsSync(target)) {
      assertReplaceable(target, out);
      for (const path of addedPaths(target)) {
        cpSync(join(target, path), join(folder, path), {
          recursive: true,
          force: false,
          verbatimSymlinks: true,
        });
      }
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
        if (attempt === 5 || !passingFaults.includes(systemErrorCode(error) ?? "")) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50 * 2 ** attempt);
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
