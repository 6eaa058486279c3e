import {
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname } from "node:path";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { RepolarError } from "../../src/core/errors.js";
import { sha256 as hashOf, sha256OfFile } from "../cache/hash.js";

export interface DownloadOptions {
  /** The file's published checksum. A file that already has it is not fetched again. */
  sha256?: string;
  /** The first pause before trying again; each later one is twice as long. Default 500. */
  retryMs?: number;
  /** How long a connection may stay silent. Default 30,000. */
  silenceMs?: number;
}

const attempts = 5;

/** A failure that another attempt may not meet. */
class PassingFault extends Error {}

/** A mirror kept in git may have changed the line ends of the licence. Data must match to the byte. */
function hasChecksum(path: string, published: string): boolean {
  if (sha256OfFile(path) === published) return true;
  return (
    /LICENSE\.txt(\.part)?$/.test(path) &&
    hashOf(readFileSync(path, "utf8").replace(/\r?\n/g, "\r\n")) === published
  );
}

/** Fetches what the part file still lacks. */
async function continuePart(url: string, part: string, silenceMs: number): Promise<void> {
  const have = statSync(part, { throwIfNoEntry: false })?.size ?? 0;
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), silenceMs);
  try {
    // A range counts stored bytes, so the server must not compress.
    const headers = { "Accept-Encoding": "identity", ...(have > 0 && { Range: `bytes=${have}-` }) };
    const response = await fetch(url, { headers, signal: stop.signal });
    const { status } = response;
    if (!response.ok) {
      await response.body?.cancel();
      if (status === 416) rmSync(part, { force: true });
      if ([408, 416, 429].includes(status) || status >= 500)
        throw new PassingFault(`the server answered ${status}`);
      throw new RepolarError({
        file: url,
        cause: `the server answered ${status}`,
        mend: "Check --base-url, if you gave one.",
      });
    }
    const file = createWriteStream(part, { flags: status === 206 ? "a" : "w" });
    const written = finished(file);
    written.catch(() => stop.abort());
    try {
      for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
        timer.refresh();
        file.write(chunk);
      }
    } finally {
      file.end();
      await written;
    }
  } catch (error) {
    if (error instanceof TypeError)
      throw new PassingFault(`the connection failed (${(error.cause as Error)?.message ?? error.message})`);
    throw (error as Error).name === "AbortError" ? new PassingFault("the server stopped answering") : error;
  } finally {
    clearTimeout(timer);
  }
}

/** Downloads a file, resuming and retrying as needed. It gets its name only when it is whole and checked. */
export async function download(
  url: string,
  path: string,
  { sha256, retryMs = 500, silenceMs = 30_000 }: DownloadOptions = {},
): Promise<void> {
  if (sha256 && existsSync(path) && hasChecksum(path, sha256)) return;
  const part = `${path}.part`;
  mkdirSync(dirname(path), { recursive: true });
  for (let attempt = 1; ; attempt++) {
    try {
      await continuePart(url, part, silenceMs);
      if (!sha256 || hasChecksum(part, sha256)) return renameSync(part, path);
      rmSync(part);
      throw new PassingFault("its checksum is not the published one");
    } catch (error) {
      if (!(error instanceof PassingFault)) throw error;
      if (attempt === attempts) {
        const mend = "Run the same command again; it keeps what it has and resumes.";
        throw new RepolarError({ file: url, cause: `${error.message}, ${attempts} times running`, mend });
      }
      await sleep(retryMs * 2 ** (attempt - 1));
    }
  }
}
