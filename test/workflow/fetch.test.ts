import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { sha256 } from "../../loaders/cache/hash.js";
import { download } from "../../loaders/fetch/download.js";
import { fetchStudy } from "../../loaders/fetch/fetch-study.js";
import { listFiles } from "../../loaders/files.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, succeed } from "../support/cli.js";
import { commandsIn } from "../support/docs.js";
import { mirror, serve } from "../support/mirror.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

beforeEach(() => {
  for (const name of ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"])
    for (const spelling of [name, name.toLowerCase()]) vi.stubEnv(spelling, undefined);
});
afterEach(() => vi.unstubAllEnvs());

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void (server.closeAllConnections(), server.close()));
  return `127.0.0.1:${server.address().port}`;
}

/** A proxy that answers plain requests itself, and tunnels to loopback. It wants a login if it is given one. */
async function startProxy(login) {
  const asked = [];
  const isAllowed = ({ method, url, headers }) =>
    asked.push(`${method} ${url}`) && (!login || headers["proxy-authorization"] === `Basic ${btoa(login)}`);
  const server = createServer((request, response) =>
    isAllowed(request) ? response.end("by proxy") : response.writeHead(407).end(),
  );
  server.on("connect", (request, socket) => {
    if (!isAllowed(request)) return socket.end("HTTP/1.1 407 Login\r\n\r\n");
    const onward = connect(Number(request.url.split(":")[1]), "127.0.0.1");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    for (const [from, to] of [
      [socket, onward],
      [onward, socket],
    ])
      from.on("error", () => to.destroy()).pipe(to);
  });
  return { address: await listening(server), asked };
}

async function downloaded(url, options = {}) {
  const path = join(folderWith(), "file");
  await download(url, path, { retryMs: 1, ...options });
  return readFileSync(path, "utf8");
}

describe("a download behind a proxy", () => {
  test.each(["http_proxy", "HTTP_PROXY", "ALL_PROXY"])(
    "follows %s, unless NO_PROXY names the host",
    async (name) => {
      const [{ url }, proxy] = [await serve((_, response) => response.end("direct")), await startProxy()];
      vi.stubEnv(name, proxy.address);
      expect(await downloaded(`${url}/a`)).toBe("by proxy");
      vi.stubEnv("NO_PROXY", "localhost,127.0.0.1");
      expect(await downloaded(`${url}/b`)).toBe("direct");
      expect(proxy.asked).toEqual([`GET ${url}/a`]);
    },
  );

  test("gives the proxy its login, and never shows it", async () => {
    const [{ url }, proxy] = [await serve(() => {}), await startProxy("me:p@ss")];
    vi.stubEnv("HTTP_PROXY", `http://me:p%40ss@${proxy.address}`);
    expect(await downloaded(url)).toBe("by proxy");
    for (const [scheme, cause] of [
      ["http", "asks for a login (407)"],
      ["ftp", "HTTP_PROXY is not the address"],
    ]) {
      vi.stubEnv("HTTP_PROXY", `${scheme}://me:secret@${proxy.address}`);
      const { message } = await downloaded(url).catch((error) => error);
      expect(message).toContain(cause);
      expect(message).not.toContain("secret");
    }
    expect(proxy.asked).toHaveLength(2);
  });

  test("tunnels HTTPS, and names NODE_EXTRA_CA_CERTS for an untrusted certificate without trying again", async () => {
    const folder = folderWith();
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key -out cert";
    execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "ignore" });
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(folder, name)));
    const [server, proxy] = [await listening(createSecureServer({ key, cert })), await startProxy("me:pass")];
    await expect(downloaded(`https://${server}`)).rejects.toThrow("NODE_EXTRA_CA_CERTS");
    vi.stubEnv("HTTPS_PROXY", `http://me:pass@${proxy.address}`);
    await expect(downloaded(`https://${server}`)).rejects.toThrow("NODE_EXTRA_CA_CERTS");
    expect(proxy.asked).toEqual([`CONNECT ${server}`]);
    vi.stubEnv("HTTPS_PROXY", proxy.address);
    await expect(downloaded(`https://${server}`)).rejects.toThrow("asks for a login");
  });
});

describe("Retry-After", () => {
  test("holds back every download from that server", async () => {
    const times = [];
    const { url } = await serve((_, response, count) => {
      times.push(Date.now());
      response.writeHead(count === 1 ? 429 : 200, { "Retry-After": "1" }).end();
    });
    let second;
    await downloaded(url, { onWait: () => (second = Promise.resolve().then(() => downloaded(url))) });
    await second;
    expect(times.map((time) => time - times[0] >= 1000)).toEqual([false, true, true]);
  });

  test("a date is read on the server's clock, and a long pause ends the command", async () => {
    const headers = { Date: "Mon, 01 Jun 2020 10:00:00 GMT", "Retry-After": "Mon, 01 Jun 2020 11:30:00 GMT" };
    const { url, requests } = await serve((_, response) => response.writeHead(503, headers).end());
    await expect(downloaded(url)).rejects.toThrow("asks for a pause of 90 minutes");
    expect(requests).toHaveLength(1);
  });
});

describe("a download", () => {
  const content = Buffer.from(Array.from({ length: 5000 }, (_, index) => index % 251));
  const options = { sha256: sha256(content), retryMs: 1 };

  test("survives a busy server and a broken connection, and resumes where it stopped", async () => {
    const { url, requests } = await serve((request, response, count) => {
      if (count === 1) response.writeHead(503).end();
      else if (count === 2) {
        response.writeHead(200, { "Content-Length": content.length }).write(content.subarray(0, 2000));
        setTimeout(() => response.destroy(), 300);
      } else response.writeHead(206).end(content.subarray(parseInt(request.headers.range.slice(6))));
    });
    const path = join(folderWith(), "file");
    await download(url, path, options);
    expect(readFileSync(path)).toEqual(content);
    expect(requests.map(({ range }) => range)).toEqual([undefined, undefined, "bytes=2000-"]);
    await download(url, path, options);
    expect(requests).toHaveLength(3);
  });

  test("starts again when the server ignores ranges, and gives up on silence", async () => {
    const folder = folderWith({ "file.part": content.subarray(0, 100) });
    await download((await serve((_, response) => response.end(content))).url, join(folder, "file"), options);
    expect(readFileSync(join(folder, "file"))).toEqual(content);
    const silent = download((await serve(() => {})).url, join(folder, "other"), {
      ...options,
      silenceMs: 20,
    });
    await expect(silent).rejects.toThrow("stopped answering");
  });

  test("never keeps a file whose checksum is wrong", async () => {
    const path = join(folderWith(), "file");
    const { url } = await serve((_, response) => response.end("something else"));
    await expect(download(url, path, options)).rejects.toThrow(/checksum is not the published one/);
    expect(existsSync(path)).toBe(false);
  });
});

describeWithShared("repolar fetch", () => {
  test("the README's command writes a ready study of the young PTB-XL normals, with its licence", async () => {
    const { url } = await mirror("ptb-xl", "ptb-xl/1.0.3");
    const cwd = folderWith();
    const command = commandsIn("README.md").find(([name]) => name === "fetch");
    const { stderr } = await succeed([...command, "--base-url", url], { cwd });
    expect(stderr).toContain("Creative Commons Attribution 4.0");
    expect(existsSync(join(cwd, "ptb-xl", "LICENSE.txt"))).toBe(true);
    const indices = ({ rows }) => rows.map(({ id, sex, vi_min }) => [id, sex, vi_min]);
    expect(indices(await analyse(join(cwd, "ptb-xl")))).toEqual(
      indices(await analyse(sharedPath("data/ptb-xl"))),
    );
  });

  test("LUDB gets its gain, and a second run mends a damaged file and keeps an edited one", async () => {
    const { url: baseUrl, requests } = await mirror("ludb", "ludb/1.0.1");
    const folder = folderWith();
    await fetchStudy("ludb", folder, { baseUrl, ids: ["1", "2"] });
    expect(readCsv(folder, "subjects.csv")[0]).toMatchObject({ id: "1", age: "51", sex: "F" });
    expect((await analyse(folder)).study.keys.recordings.gain).toBe(1000);
    writeFileSync(join(folder, "data/2.dat"), "damaged");
    writeFileSync(join(folder, "study.yaml"), "title: Mine");
    requests.length = 0;
    const { kept } = await fetchStudy("ludb", folder, { baseUrl, ids: ["1", "2"] });
    expect(requests.map(({ path }) => path.replace("/ludb/1.0.1/", ""))).toEqual([
      "SHA256SUMS.txt",
      "data/2.dat",
    ]);
    expect(kept).toEqual(["study.yaml"]);
    await expect(fetchStudy("ludb", folder, { baseUrl, ids: ["4"] })).rejects.toThrow(
      /data\/4\.\w+: the server answered 404/,
    );
  });

  test("LUDB's early repolarisation syndrome is not taken for normal", async () => {
    const { url: baseUrl } = await mirror("ludb", "ludb/1.0.1");
    const ids = readCsv(sharedPath("data/ludb/ludb.csv")).flatMap((row) =>
      row["Other states"] ? row.ID : [],
    );
    expect(ids).toHaveLength(9);
    const fetched = fetchStudy("ludb", folderWith(), { baseUrl, ids, normal: true, limit: 1 });
    await expect(fetched).rejects.toThrow(`No record with the id "${ids[0]}" fits`);
  });

  test("PTB's table is made from its headers", async () => {
    const folder = folderWith();
    await fetchStudy("ptb", folder, { baseUrl: (await mirror("ptb", "ptbdb/1.0.0")).url, limit: 4 });
    const basics = (rows) => rows.slice(0, 4).map(({ id, recording, age, sex }) => [id, recording, age, sex]);
    expect(basics(readCsv(folder, "subjects.csv"))).toEqual(
      basics(readCsv(sharedPath("data/ptb/subjects.csv"))),
    );
    expect(listFiles(join(folder, "patient001"))).toEqual(["s0014lre.dat", "s0014lre.hea", "s0014lre.xyz"]);
  });

  test("Chapman's table is made from its headers, and only the named ones are fetched", async () => {
    const local = (file) => sharedPath(`data/chapman/records/${file.split("/").at(-1)}`);
    const files = listFiles(local(""))
      .slice(0, 60)
      .map((name) => `WFDBRecords/01/010/${name}`);
    const sums = files.map((file) => `${sha256(readFileSync(local(file)))} ${file}\n`).join("");
    const { url: baseUrl, requests } = await serve(({ url }, response) =>
      response.end(url === "/ecg-arrhythmia/1.0.0/SHA256SUMS.txt" ? sums : readFileSync(local(url))),
    );
    const [folder, normal] = [folderWith(), folderWith()];
    await fetchStudy("chapman", folder, { baseUrl, ids: ["JS00001", "JS00005"] });
    expect(requests).toHaveLength(5);
    expect((await analyse(folder)).rows).toMatchObject([
      { id: "JS00001", age: 85, sex: "male" },
      { id: "JS00005", age: 73, sex: "female", status: "ok" },
    ]);
    await fetchStudy("chapman", normal, { baseUrl, normal: true });
    const labelled = readCsv(sharedPath("data/chapman/subjects.csv")).filter(
      ({ id, rhythm, findings }) => sums.includes(id) && rhythm === "SR" && findings === "NONE",
    );
    expect(readCsv(normal, "subjects.csv").map(({ id }) => id)).toEqual(labelled.map(({ id }) => id));
  });

  test("refuses a folder that holds other files", async () => {
    const { url: baseUrl } = await mirror("ptb", "ptbdb/1.0.0");
    await expect(fetchStudy("ptb", folderWith({ "notes.txt": "" }), { baseUrl })).rejects.toThrow(
      "new or empty folder",
    );
  });
});
