import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

export function sha256(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

/** A text that changes whenever the file does. There is none while a second write could still get the same times. */
export function fileVersion(path: string): string | undefined {
  const { dev, ino, size, mtimeMs, ctimeMs } = statSync(path);
  // Some file systems keep times to two seconds.
  const clockStepMs = mtimeMs % 1000 === 0 && ctimeMs % 1000 === 0 ? 2000 : 50;
  const isSettled = Math.abs(Date.now() - ctimeMs) > clockStepMs;
  return isSettled ? [path, dev, ino, size, mtimeMs, ctimeMs].join() : undefined;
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
