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
import { fetch } from "undici";
import { RepolarError } from "../../src/core/errors.js";
import { sha256 as hashOf, sha256OfFile } from "../cache/hash.js";
import { connectionFault, dispatcherFor, proxyLoginFault } from "./connection.js";

export interface DownloadOptions {
  /** The file's published checksum. A file that already has it is not fetched again. */
  sha256?: string;
  /** The first pause before trying again; each later one is twice as long. Default 500. */
  retryMs?: number;
  /** How long a connection may stay silent. Default 30,000. */
  silenceMs?: number;
  /** Told when the server asks for a pause. */
  onWait?(seconds: number): void;
}

const attempts = 5;
/** Rather than seem to hang for longer, the command ends and says when to come back. */
const longestWaitS = 600;

/** A failure that another attempt may not meet. */
class PassingFault extends Error {
  constructor(
    message: string,
    readonly details: { mend?: string; waitS?: number } = {},
  ) {
    super(message);
  }
}

/** Retry-After holds seconds or a date. A date is on the server's clock, which may differ from ours. */
function waitAskedS(headers: { get(name: string): string | null }): number | undefined {
  const asked = headers.get("Retry-After")?.trim() ?? "";
  if (/^\d+$/.test(asked)) return Number(asked);
  const waitMs = Date.parse(asked) - (Date.parse(headers.get("Date") ?? "") || Date.now());
  return waitMs > 0 ? Math.ceil(waitMs / 1000) : undefined;
}

/** When each server that asked for a pause may be asked again. The pause holds for all downloads from it. */
const pausedUntil = new Map<string, number>();

async function awaitTurn(origin: string): Promise<void> {
  for (let leftMs; (leftMs = (pausedUntil.get(origin) ?? 0) - Date.now()) > 0;) await sleep(leftMs);
}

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
    const response = await fetch(url, { headers, signal: stop.signal, dispatcher: dispatcherFor(url) });
    const { status } = response;
    if (!response.ok) {
      await response.body?.cancel();
      if (status === 416) rmSync(part, { force: true });
      if ([408, 416, 429].includes(status) || status >= 500)
        throw new PassingFault(`the server answered ${status}`, { waitS: waitAskedS(response.headers) });
      if (status === 407) throw new RepolarError({ file: url, ...proxyLoginFault });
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
    if (error instanceof TypeError) {
      const { isLasting, ...fault } = connectionFault(error);
      throw isLasting ? new RepolarError({ file: url, ...fault }) : new PassingFault(fault.cause, fault);
    }
    throw (error as Error).name === "AbortError" ? new PassingFault("the server stopped answering") : error;
  } finally {
    clearTimeout(timer);
  }
}

/** Downloads a file, resuming and retrying as needed. It gets its name only when it is whole and checked. */
export async function download(
  url: string,
  path: string,
  { sha256, retryMs = 500, silenceMs = 30_000, onWait }: DownloadOptions = {},
): Promise<void> {
  if (sha256 && existsSync(path) && hasChecksum(path, sha256)) return;
  const part = `${path}.part`;
  mkdirSync(dirname(path), { recursive: true });
  const { origin } = new URL(url);
  for (let attempt = 1; ; attempt++) {
    await awaitTurn(origin);
    try {
      await continuePart(url, part, silenceMs);
      if (!sha256 || hasChecksum(part, sha256)) return renameSync(part, path);
      rmSync(part);
      throw new PassingFault("its checksum is not the published one");
    } catch (error) {
      if (!(error instanceof PassingFault)) throw error;
      const { waitS = 0, mend: advice } = error.details;
      const mend = `${advice ? `${advice} ` : ""}Run the same command again; it keeps what it has and resumes.`;
      if (waitS > longestWaitS) {
        const cause = `${error.message}, and asks for a pause of ${Math.ceil(waitS / 60)} minutes`;
        throw new RepolarError({ file: url, cause, mend });
      }
      if (attempt === attempts)
        throw new RepolarError({ file: url, cause: `${error.message}, ${attempts} times in a row`, mend });
      if (waitS > 0) {
        const until = pausedUntil.get(origin) ?? 0;
        if (until <= Date.now()) onWait?.(waitS);
        pausedUntil.set(origin, Math.max(until, Date.now() + 1000 * waitS));
      }
      await sleep(retryMs * 2 ** (attempt - 1));
    }
  }
}
