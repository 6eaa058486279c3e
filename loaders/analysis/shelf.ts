/** Keeps the subjects' records: the first in memory, and those of a large study in a temporary file. */
import { closeSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../scratch.js";

export interface Shelf {
  /** Returns whether the record stays in memory. */
  put(row: number, record: Uint8Array): boolean;
  /** The bytes may be shared, and must not be changed. */
  take(row: number, from?: number, length?: number): Uint8Array;
}

const closer = new FinalizationRegistry(({ descriptor, path }: { descriptor: number; path: string }) => {
  closeSync(descriptor);
  rmSync(path, { force: true });
});

export function createShelf(rowCount: number, memoryBytes = 2 ** 25): Shelf {
  const held = new Map<number, Uint8Array>();
  const [starts, lengths] = [new Float64Array(rowCount), new Uint32Array(rowCount)];
  let [heldBytes, fileBytes] = [0, 0];
  let descriptor: number | undefined;

  function open(): number {
    const path = join(scratchFolder(), "records");
    const opened = openSync(path, "a+", 0o600);
    closer.register(held, { descriptor: opened, path });
    return opened;
  }

  return {
    put(row, record) {
      if ((heldBytes += record.length) <= memoryBytes) return !!held.set(row, record);
      writeFileSync((descriptor ??= open()), record);
      starts[row] = fileBytes;
      fileBytes += lengths[row] = record.length;
      return false;
    },
    take(row, from = 0, length) {
      const record = held.get(row);
      if (record) return record.subarray(from, length === undefined ? undefined : from + length);
      const bytes = Buffer.allocUnsafe(length ?? lengths[row] - from);
      for (let done = 0, count; done < bytes.length; done += count) {
        count = readSync(descriptor as number, bytes, done, bytes.length - done, starts[row] + from + done);
        if (count === 0) throw new Error("A temporary file of this analysis has been cut short.");
      }
      return bytes;
    },
  };
}
