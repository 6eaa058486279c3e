import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sha256 } from "../../loaders/cache/hash.js";
import { download } from "../../loaders/fetch/download.js";
import { fetchStudy } from "../../loaders/fetch/fetch-study.js";
import { listFiles } from "../../loaders/files.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, succeed } from "../support/cli.js";
import { commandsIn } from "../support/docs.js";
import { mirror, serve } from "../support/mirror.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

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

  test("refuses a folder that holds other files", async () => {
    const { url: baseUrl } = await mirror("ptb", "ptbdb/1.0.0");
    await expect(fetchStudy("ptb", folderWith({ "notes.txt": "" }), { baseUrl })).rejects.toThrow(
      "new or empty folder",
    );
  });
});
