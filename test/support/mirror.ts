import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { sha256OfFile } from "../../loaders/cache/hash.js";
import { listFiles } from "../../loaders/files.js";
import { sharedPath } from "./shared.js";

/** A loopback server for one test. It records each request's path and range. */
export async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ path: request.url, range: request.headers.range });
    answer(request, response, requests.length);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void (server.closeAllConnections(), server.close()));
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** Serves a public database from ../shared in PhysioNet's layout, with a checksum list if the copy has none. */
export function mirror(name, remoteFolder) {
  const folder = sharedPath(`data/${name}`);
  const listed = () =>
    listFiles(folder)
      .map((file) => `${sha256OfFile(join(folder, file))} ${file}\n`)
      .join("");
  return serve(({ url }, response) => {
    const path = join(folder, url.replace(`/${remoteFolder}/`, ""));
    if (existsSync(path)) response.end(readFileSync(path));
    else if (url === `/${remoteFolder}/SHA256SUMS.txt`) response.end(listed());
    else response.writeHead(404).end();
  });
}
