import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import envPaths from "env-paths";
import { RepolarError } from "../../src/core/errors.js";
import { pack, unpack } from "../../src/core/pack.js";
import { removeTree, systemErrorCode } from "../files.js";
import { findFile, withOpenFile } from "../text/input-file.js";
import { analysisFingerprint } from "./fingerprint.js";
import { sha256 } from "./hash.js";

const digestBytes = 32;
/** Each section starts with its hash and its length. */
const head = Buffer.alloc(digestBytes + 8);
const unusedLifeMs = 30 * 24 * 3600_000;
const generationName = /^code-[0-9a-f]{16}$/;

export function defaultCacheRoot(): string {
  return resolve(process.env.REPOLAR_CACHE || envPaths("repolar", { suffix: "" }).cache);
}

/**
 * The folder under `root` that holds the entries of this version of the code. Folders of other versions go
 * after a month without use.
 */
export function openCache(root: string): string {
  const folder = join(resolve(root), `code-${analysisFingerprint().slice(0, 16)}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const now = new Date();
  utimesSync(folder, now, now);
  for (const name of readdirSync(root).filter((name) => generationName.test(name))) {
    const usedAt = statSync(join(root, name), { throwIfNoEntry: false })?.mtimeMs;
    if (usedAt !== undefined && now.getTime() - usedAt > unusedLifeMs) removeTree(join(root, name));
  }
  return folder;
}

/** A part of an entry, with the hash of its bytes. */
export interface Section {
  bytes: Uint8Array;
  digest: string;
}

export const sectionOf = (bytes: Uint8Array): Section => ({ bytes, digest: sha256(bytes) });

/** The first sections of an entry, or nothing if it is absent or one of them is damaged. */
export function readSections(cache: string, key: string, count: number): Section[] | undefined {
  try {
    const file = findFile(`${cache}${sep}${key}`, key);
    return (
      file &&
      withOpenFile(file, (fill) => {
        const sections: Section[] = [];
        for (let at = 0; sections.length < count;) {
          fill(head, at);
          const length = head.readDoubleLE(digestBytes);
          if (!(Number.isInteger(length) && length >= 0 && length <= file.size)) return undefined;
          const bytes = new Uint8Array(length);
          fill(bytes, at + head.length);
          const section = sectionOf(bytes);
          if (section.digest !== head.toString("hex", 0, digestBytes)) return undefined;
          sections.push(section);
          at += head.length + length;
        }
        return sections;
      })
    );
  } catch (error) {
    if (error instanceof RepolarError) return undefined;
    throw error;
  }
}

/** Stores an entry if the disk allows; the results do not depend on it. */
export function writeSections(cache: string, key: string, sections: Section[]): void {
  const pieces = sections.flatMap(({ bytes, digest }) => {
    head.write(digest, "hex");
    head.writeDoubleLE(bytes.length, digestBytes);
    return [Buffer.from(head), bytes];
  });
  try {
    // A reader who finds it half written sees the wrong hash, and takes it for absent.
    writeFileSync(`${cache}${sep}${key}`, Buffer.concat(pieces));
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
  }
}

/** A stored value, or nothing if it is absent or damaged. */
export function readEntry<T>(cache: string | undefined, key: string): T | undefined {
  const sections = cache ? readSections(cache, key, 1) : undefined;
  return sections && unpack<T>(sections[0].bytes);
}

export function writeEntry(cache: string | undefined, key: string, value: unknown): void {
  if (cache) writeSections(cache, key, [sectionOf(pack(value))]);
}

/** The stored value under a key, computed and stored first if there is none. */
export async function cached<T>(
  cache: string | undefined,
  key: string,
  compute: () => T | Promise<T>,
): Promise<T> {
  let value = readEntry<T>(cache, key);
  if (value === undefined) {
    value = await compute();
    writeEntry(cache, key, value);
  }
  return value;
}
