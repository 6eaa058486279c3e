import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, statSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import envPaths from "env-paths";
import { pack, unpack } from "../../src/core/pack.js";
import { removeTree, systemErrorCode, writeAtomically } from "../files.js";
import { analysisFingerprint } from "./fingerprint.js";

const checksumBytes = 32;
const unusedLifeMs = 30 * 24 * 3600_000;
const generationName = /^code-[0-9a-f]{16}$/;

const checksum = (bytes: Uint8Array): Buffer => createHash("sha256").update(bytes).digest();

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

/** A stored value, or nothing if it is absent or damaged. */
export function readEntry<T>(cache: string | undefined, key: string): T | undefined {
  if (!cache) return undefined;
  try {
    const path = join(cache, key);
    if (!statSync(path, { throwIfNoEntry: false })) return undefined;
    const bytes = readFileSync(path);
    const payload = bytes.subarray(checksumBytes);
    return checksum(payload).equals(bytes.subarray(0, checksumBytes)) ? unpack<T>(payload) : undefined;
  } catch (error) {
    if (systemErrorCode(error)) return undefined;
    throw error;
  }
}

/** Stores a value if the disk allows; the results do not depend on it. */
export function writeEntry(cache: string | undefined, key: string, value: unknown): void {
  if (!cache) return;
  const payload = pack(value);
  try {
    writeAtomically(join(cache, key), Buffer.concat([checksum(payload), payload]));
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
  }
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
