import type { IncomingMessage, ServerResponse } from "node:http";
import { RepolarError } from "../../src/core/errors.js";
import type { EditChange } from "../../src/core/review/edits.js";
import { parseChanges } from "../../src/core/review/format.js";
import { fileKeyOf, readReview, saveChanges } from "./review-file.js";

const largestBodyBytes = 2 ** 20;

type Reply = [status: number, body: object];

const refusal = (status: number, error: string): Reply => [status, { error }];

/**
 * Any web page can send requests to loopback, and can point its own name there. So the Host must be a loopback
 * name, and the request must come from a page of that same origin.
 */
function isFromOwnPage({ socket, headers, method }: IncomingMessage): boolean {
  const { host = "", origin, "sec-fetch-site": site = "same-origin" } = headers;
  return (
    /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? "") &&
    /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(host) &&
    (origin === undefined ? method === "GET" : origin === `http://${host}`) &&
    (site === "same-origin" || site === "none")
  );
}

/** Absent when the body is too large. The rest is read and dropped, so that the sender hears the refusal. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length <= largestBodyBytes) chunks.push(chunk);
    else if (length > 8 * largestBodyBytes) break;
  }
  return length > largestBodyBytes ? undefined : Buffer.concat(chunks).toString("utf8");
}

async function answer(request: IncomingMessage, path: string): Promise<Reply> {
  if (!isFromOwnPage(request)) return refusal(403, "Only the preview's own pages may read or save edits.");
  const fileKey = new URLSearchParams(request.url?.split("?")[1]).get("file");
  if (fileKey !== null && fileKey !== fileKeyOf(path)) {
    return refusal(409, "This address now serves another study. Preview this one again.");
  }
  if (request.method === "GET") return [200, { edits: readReview(path), conflicts: [] }];
  if (request.method !== "PATCH") return refusal(405, "Use GET or PATCH.");
  if (request.headers["content-type"]?.split(";")[0].trim() !== "application/json") {
    return refusal(415, "Send the changes as application/json.");
  }
  const body = await readBody(request);
  if (body === undefined) return refusal(413, "The changes are larger than 1 MB.");
  let changes: EditChange[];
  try {
    changes = parseChanges(body, "the request");
  } catch (error) {
    if (error instanceof RepolarError) return refusal(400, error.message);
    throw error;
  }
  return [200, await saveChanges(path, changes)];
}

/**
 * Serves the review file at `path` to the review page. GET reads it and PATCH merges changes into it; both answer
 * with `{edits, conflicts}`, or else with `{error}`.
 */
export function createReviewHandler({
  path,
}: {
  path: string;
}): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  return async (request, response) => {
    const [status, body] = await answer(request, path).catch((error: unknown) => {
      if (error instanceof RepolarError) return refusal(409, error.message);
      if (!request.readableAborted) console.error(error);
      return refusal(500, "The edits could not be saved; see the preview's messages.");
    });
    response.writeHead(status, {
      "Content-Type": "application/json",
      "Cache-Control": "no-store",
      "X-Content-Type-Options": "nosniff",
      ...(status === 405 && { Allow: "GET, PATCH" }),
    });
    response.end(JSON.stringify(body));
  };
}
