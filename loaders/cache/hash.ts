import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, statSync, type Stats } from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

export function sha256(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

function versionOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats, sinceMs: number): string | undefined {
  // Some file systems keep times to two seconds.
  const clockStepMs = mtimeMs % 1000 === 0 && ctimeMs % 1000 === 0 ? 2000 : 50;
  return Math.abs(sinceMs - ctimeMs) > clockStepMs
    ? `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`
    : undefined;
}

/** A text that changes whenever the file does. There is none while a second write could still get the same times. */
export function fileVersion(path: string): string | undefined {
  const version = versionOf(statSync(path), Date.now());
  return version && `${path} ${version}`;
}

/**
 * The version that a file has had since some time, if it can stand for the file's content from one run to the next.
 * That needs the time of the last change, which no program can set. FAT and some network drives have no such time, and
 * give the time of writing in its place. They show it by counting in hundredths of a second or more.
 */
export function lastingVersion(stats: Stats, sinceMs: number): string | undefined {
  return stats.ctimeMs < sinceMs && stats.ctimeMs % 10 !== 0 ? versionOf(stats, sinceMs) : undefined;
}

const piece = Buffer.allocUnsafe(1 << 20);
/** The hashes of large files by their versions. A worker starts with a copy of those that are known by then. */
const knownHashes = (getEnvironmentData("repolar-hashes") ?? new Map()) as Map<string, string>;
setEnvironmentData("repolar-hashes", knownHashes);

/**
 * Reads in pieces, since a day's recording need not fit in memory. A large file may hold the records of thousands of
 * subjects, so it is read only once while it stays the same.
 */
export function sha256OfFile(path: string): string {
  const hash = createHash("sha256");
  const descriptor = openSync(path, "r");
  try {
    const version = fstatSync(descriptor).size > piece.length ? fileVersion(path) : undefined;
    const known = version && knownHashes.get(version);
    if (known) return known;
    for (let length; (length = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, length));
    const digest = hash.digest("hex");
    if (version) knownHashes.set(version, digest);
    return digest;
  } finally {
    closeSync(descriptor);
  }
}
