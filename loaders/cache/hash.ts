import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

export function sha256(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

const piece = Buffer.allocUnsafe(1 << 20);

/** Reads in pieces, since a day's recording need not fit in memory. */
export function sha256OfFile(path: string): string {
  const hash = createHash("sha256");
  const descriptor = openSync(path, "r");
  try {
    for (let length; (length = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}
