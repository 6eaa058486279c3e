import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const types: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
};
const subPath = "/a lab/site/";

/** A plain static host on loopback, for tests and benchmarks. It serves a folder from a sub-path. */
export async function serveFolder(folder: string): Promise<{ url: string; close(): void }> {
  const server = createServer(async ({ url = "" }, response) => {
    const path = decodeURIComponent(url.split("?")[0]).replace(/\/$/, "/index.html");
    const content =
      path.startsWith(subPath) &&
      (await readFile(join(folder, path.slice(subPath.length))).catch(() => undefined));
    if (!content) return void response.writeHead(404).end();
    const type = types[extname(path)] ?? "application/octet-stream";
    response.writeHead(200, { "Content-Type": type, "Content-Length": content.length }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${encodeURI(subPath)}`,
    close: () => void server.close().closeAllConnections(),
  };
}
