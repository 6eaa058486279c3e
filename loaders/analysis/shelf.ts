/** Keeps the subjects' records: the first in memory, and those of a large study in a temporary file. */
import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { systemErrorCode } from "../files.js";

export interface Shelf {
  /** Returns whether the record stays in memory. */
  put(row: number, record: Uint8Array): boolean;
  /** The bytes may be shared, and must not be changed. */
  take(row: number, from?: number, length?: number): Uint8Array;
}

const closer = new FinalizationRegistry(closeSync);

/** The file loses its name at once, so no patient's data is left behind, however the process ends. */
function openNameless(): number {
  const path = join(tmpdir(), `repolar-${randomUUID()}`);
  const descriptor = openSync(path, "ax+", 0o600);
  rmSync(path);
  return descriptor;
}

/** Only a few thousand records would fit, which would not make a much larger study any faster. */
const usualMemoryBytes = (rowCount: number): number => (rowCount > 10_000 ? 0 : 2 ** 25);

let copiedBytes = 0;

/** A pass over the subjects leaves copies behind, of which Node would let 32 MB pile up. */
function countCopy(length: number): void {
  if ((copiedBytes += length) < 2 ** 22) return;
  copiedBytes = 0;
  globalThis.gc?.({ type: "minor" });
}

export function createShelf(rowCount: number, memoryBytes = usualMemoryBytes(rowCount)): Shelf {
  const held = new Map<number, Uint8Array>();
  const [starts, lengths] = [new Float64Array(rowCount), new Uint32Array(rowCount)];
  let [heldBytes, fileBytes] = [0, 0];
  let descriptor: number | undefined;

  function append(record: Uint8Array): void {
    try {
      if (descriptor === undefined) closer.register(held, (descriptor = openNameless()));
      writeFileSync(descriptor, record);
    } catch (error) {
      const cause = `a temporary file for this large study cannot be written there (${systemErrorCode(error)})`;
      throw new RepolarError({
        file: tmpdir(),
        cause,
        mend: "Free some space, or name another folder in TMPDIR.",
      });
    }
  }

  return {
    put(row, record) {
      heldBytes += record.length;
      if (heldBytes <= memoryBytes) {
        held.set(row, record);
        return true;
      }
      append(record);
      starts[row] = fileBytes;
      fileBytes += lengths[row] = record.length;
      return false;
    },
    take(row, from = 0, length) {
      const record = held.get(row);
      if (record) return record.subarray(from, length === undefined ? undefined : from + length);
      // Not from Node's pool: structuredClone copies a buffer once, and would miss what is read into it later.
      const bytes = Buffer.allocUnsafeSlow(length ?? lengths[row] - from);
      countCopy(bytes.length);
      for (let done = 0, count; done < bytes.length; done += count) {
        count = readSync(descriptor as number, bytes, done, bytes.length - done, starts[row] + from + done);
        if (count === 0) throw new Error("A temporary file of this analysis has been cut short.");
      }
      return bytes;
    },
  };
}
