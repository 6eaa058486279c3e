import { gunzipSync } from "node:zlib";
import { RepolarError } from "../../src/core/errors.js";
import { readBytes, type InputFile } from "../text/input-file.js";
import { describeBytes, limits } from "../text/limits.js";

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** What a gzip file holds, under the file's own path and name. */
export function expandGzip(file: InputFile): InputFile {
  const refuse = (cause: string, mend: string): RepolarError =>
    new RepolarError({ file: file.name, cause, mend });
  const limit = describeBytes(limits.expandedBytes);
  if (file.size > limits.expandedBytes)
    throw refuse(`this is a gzip file of more than the limit of ${limit}`, "Unpack it.");
  const packed = readBytes(file, 0, file.size);
  // The stated size saves expanding a large file to find it too large. It can lie, so the expansion has a limit too.
  const isTooLarge = packed.length >= 18 && packed.readUInt32LE(packed.length - 4) > limits.expandedBytes;
  if (isTooLarge)
    throw refuse(
      `the gzip file is cut short, or expands past the limit of ${limit}`,
      "Unpack it, or copy it again.",
    );
  try {
    const content = gunzipSync(packed, { maxOutputLength: limits.expandedBytes });
    return { ...file, size: content.length, content };
  } catch (error) {
    throw error instanceof RangeError
      ? refuse(`the gzip file expands past the limit of ${limit}`, "Unpack it.")
      : refuse("the gzip file is damaged or cut short", "Copy or download it again.");
  }
}

/** For files of raw samples, which can start with any bytes, so that only the name shows compression. */
export function expandIfNamedGzip(file: InputFile): InputFile {
  return /\.gz$/i.test(file.path) && isGzip(readBytes(file, 0, 3)) ? expandGzip(file) : file;
}
