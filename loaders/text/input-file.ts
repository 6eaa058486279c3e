import { closeSync, openSync, readSync, statSync } from "node:fs";
import { RepolarError } from "../../src/core/errors.js";
import { describeBytes } from "./limits.js";

/** A regular file, with the name by which messages call it. No descriptor is held between reads. */
export interface InputFile {
  path: string;
  name: string;
  size: number;
  /** What a compressed file holds, which is read in place of the file. */
  content?: Uint8Array;
}

const systemCauses: Record<string, string> = {
  ENOENT: "the file does not exist",
  ENOTDIR: "the file does not exist",
  EACCES: "there is no permission to read the file",
  EPERM: "there is no permission to read the file",
  EBUSY: "another program has locked the file",
  ELOOP: "the file is a link that leads back to itself",
};

/** Node's own messages hold absolute paths, which must not reach a published site. */
export function unreadable(name: string, error: unknown): RepolarError {
  const code = (error as NodeJS.ErrnoException).code ?? "unknown";
  return new RepolarError({ file: name, cause: systemCauses[code] ?? `the file cannot be read (${code})` });
}

/** The file at `path`, if there is one. Folders, pipes and devices do not count: a pipe would block for ever. */
export function findFile(path: string, name: string): InputFile | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? { path, name, size: stats.size } : undefined;
  } catch (error) {
    throw unreadable(name, error);
  }
}

export function requireFile(path: string, name: string): InputFile {
  const file = findFile(path, name);
  if (file) return file;
  const cause = statSync(path, { throwIfNoEntry: false }) ? "this is not a file" : systemCauses.ENOENT;
  throw new RepolarError({ file: name, cause, mend: "Check the path." });
}

/** Splits a path such as exams.hdf5#123 into that of a file and the name of a record in it. */
export function splitRecord(path: string): { container: string; record?: string } {
  const [, container = path, record] = /^(.*\.\w+)#([^#]+)$/s.exec(path) ?? [];
  return { container, record };
}

/** Lends `use` a function that fills a buffer from a position in the file. */
export function withOpenFile<T>(
  file: InputFile,
  use: (fill: (target: Uint8Array, position: number) => void) => T,
): T {
  const { content } = file;
  if (content)
    return use((target, position) => target.set(content.subarray(position, position + target.length)));
  let descriptor: number;
  try {
    descriptor = openSync(file.path, "r");
  } catch (error) {
    throw unreadable(file.name, error);
  }
  try {
    return use((target, position) => {
      for (let done = 0, count; done < target.length; done += count) {
        try {
          count = readSync(descriptor, target, done, target.length - done, position + done);
        } catch (error) {
          throw unreadable(file.name, error);
        }
        if (count === 0)
          throw new RepolarError({ file: file.name, cause: "the file shrank while being read" });
      }
    });
  } finally {
    closeSync(descriptor);
  }
}

let onWhole: ((path: string, bytes: Uint8Array) => void) | undefined;

/** Shows `observer` each file that `work` reads in one piece, which then need not be read again to be hashed. */
export function observingWholeFiles<T>(observer: typeof onWhole, work: () => T): T {
  onWhole = observer;
  try {
    return work();
  } finally {
    onWhole = undefined;
  }
}

/** Up to `length` bytes from `position`, in a buffer that is aligned for any typed array. */
export function readBytes(
  file: InputFile,
  position: number,
  length: number,
  allocate: (length: number) => Buffer = Buffer.allocUnsafe,
): Buffer {
  const bytes = allocate(Math.max(0, Math.min(length, file.size - position)));
  withOpenFile(file, (fill) => fill(bytes, position));
  if (bytes.length === file.size && !file.content) onWhole?.(file.path, bytes);
  return bytes;
}

export function readWhole(file: InputFile, limitBytes: number): Buffer {
  if (file.size > limitBytes) {
    throw new RepolarError({
      file: file.name,
      cause: `the file has ${describeBytes(file.size)}, over the limit of ${describeBytes(limitBytes)} for its kind`,
      mend: "Split it, or store a long recording as WFDB or EDF, which are read in pieces.",
    });
  }
  return readBytes(file, 0, file.size);
}
