import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createReviewHandler, publishedReview, readReview } from "../../loaders/review/index.js";
import { pack } from "../../src/core/pack.js";
import { reviewEndpoint } from "../../src/core/review/edits.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv, succeed } from "../support/cli.js";
import { describeWithShared } from "../support/shared.js";
import { builtSite, useSites } from "../support/sites.js";
import { oddId, smallStudy } from "./small-study.js";

const visit = useSites();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

async function open(...where) {
  const opened = await visit(...where);
  onTestFinished(() => opened.page.close());
  return opened;
}

test("the gallery draws only the cards in view, in the chosen order, and finds its place again", async () => {
  const results = readCsv(await builtSite("demo"), "downloads", "results.csv");
  const { page, problems, settled } = await open(
    "demo",
    "gallery.html?sort=vi_min&descending=on&where.sex=female",
  );
  const women = results
    .filter(({ sex, vi_min }) => sex === "female" && vi_min)
    .sort((a, b) => b.vi_min - a.vi_min);
  const links = page.locator(".gallery-card a");
  expect((await links.allTextContents()).slice(0, 5)).toEqual(women.slice(0, 5).map(({ id }) => id));
  expect(await links.count()).toBeLessThan(women.length / 2);

  await page.locator(".gallery-scroller").evaluate((scroller) => scroller.scrollTo(0, 1e6));
  const last = page.locator(".gallery-card", { hasText: women.at(-1).id });
  await eventually(() => last.locator("svg").count()).toBe(4);
  const qrst = await last.locator("svg").last().getAttribute("aria-label");
  expect(qrst).toContain(`at point ${women.at(-1).qrst_max_point},`);

  await page.route(/subject\.html/, (route) => route.fulfill({ body: "" }));
  await last.click();
  await page.waitForURL(/subject/);
  await page.goBack();
  await last.waitFor();
  await settled();
  expect(await problems()).toEqual([]);
});

describeWithShared("a real torso recording", () => {
  test("has its T maximum on the left front chest, and its sequence and ACM follow the keys", async () => {
    const { page, problems } = await open("torso", "subject.html?id=nijmegen-b");
    const map = page.getByRole("img", { name: /^ST-T: maximum/ });
    const frame = await map.locator("rect").first().boundingBox();
    const plus = await map.locator(".map-maximum path").first().boundingBox();
    const across = (plus.x + plus.width / 2 - frame.x) / frame.width;
    // The sternum is a quarter of the way round, and the left side half.
    expect(across).toBeGreaterThan(0.25);
    expect(across).toBeLessThan(0.5);

    const cursorAt = () => page.locator(".beat-cursor").getAttribute("transform");
    await page.getByRole("slider", { name: "Map" }).press("End");
    expect(await cursorAt()).toBe(
      await page.locator(".subject-curve .beat-mark").last().getAttribute("transform"),
    );

    const acm = page.getByRole("application", { name: /ST-T/ });
    const square = await acm.locator("rect").nth(2).boundingBox();
    await acm
      .locator("rect")
      .nth(2)
      .hover({ position: { x: (2.5 * square.width) / 21, y: (19.5 * square.height) / 21 }, force: true });
    const figure = page.locator("figure", { has: acm });
    expect(await figure.innerText()).toContain("Maps 3 and 2");
    await acm.press("ArrowUp");
    expect(await figure.innerText()).toContain("Maps 3 and 3: r = 1.000");
    expect(await figure.getByRole("img", { name: /^Map 3, at/ }).count()).toBe(2);
    expect(await problems()).toEqual([]);
  });
});

describe("a small study", () => {
  let study, site;
  const resultOf = (folder, id) => readCsv(folder, "results.csv").find((row) => row.id === id);
  beforeAll(async () => {
    study = smallStudy();
    site = join(folderWith(), "site");
    await succeed(["build", study, "--out", site]);
  });

  test.each([
    ["nobody", "This study has no subject “nobody”"],
    ["lost", "e.csv"],
    ["flat", "Without a T offset there is no ST-T sequence"],
    ["tall", "No control is acceptable"],
  ])("says what subject %s lacks", async (id, text) => {
    const { page, problems } = await open(site, `subject.html?id=${id}`);
    expect(await page.locator("main").innerText()).toContain(text);
    expect(await problems()).toEqual([]);
  });

  test("shows the published index at the fitted alpha, and a larger residual at any other", async () => {
    const { page } = await open(site, `subject.html?id=${encodeURIComponent(oddId)}`);
    const index = Number(resultOf(join(site, "downloads"), oddId).vi_min);
    expect(await page.locator("h1").innerText()).toBe(`Subject ${oddId}`);
    await page.getByRole("slider", { name: "alpha" }).press("Home");
    const text = await page.locator(".vulnerability-panel .map-readout").innerText();
    expect(text).toContain(`VI = ${index.toPrecision(3)} `);
    expect(Number(/RMS is ([\d.]+)/.exec(text)[1])).toBeGreaterThan(index * 1.01);
  });

  test("keeps edits through a reload and downloads them, and the next analysis gives the values shown", async () => {
    const { page, problems, settled } = await open(site, "review.html");
    const heading = () => page.locator(".review-heading").innerText();
    const tOffset = page.getByRole("slider", { name: "T offset" });
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    expect(await heading()).toContain("flat");
    await press("1", "ArrowLeft");
    expect(await page.locator(".review-edits").innerText()).toContain("marks set");
    expect(await tOffset.getAttribute("aria-valuetext")).toBe("not set");
    await press("x");
    await page.keyboard.type("no T wave");
    await press("Enter", "n");
    expect(await heading()).toContain("lost");

    await page.getByLabel("Go to").fill("plain");
    await press("Enter");
    await settled();
    const before = Number(await tOffset.getAttribute("aria-valuenow"));
    const grip = await tOffset.locator("circle").boundingBox();
    await page.mouse.move(grip.x + 5, grip.y + 5);
    await page.mouse.down();
    await page.mouse.move(grip.x - 60, grip.y, { steps: 2 });
    await page.mouse.up();
    const dragged = Number(await tOffset.getAttribute("aria-valuenow"));
    expect(dragged).toBeLessThan(before - 30);
    await press("3", "ArrowLeft", "Shift+ArrowLeft", "z");

    await page.reload();
    await settled();
    expect(Number(await tOffset.getAttribute("aria-valuenow"))).toBe(dragged - 1);
    const edited = (column) => page.locator(`[data-column=${column}]`).last().innerText();
    await eventually(() => edited("vi_min")).toMatch(/mV/);

    async function downloaded(action) {
      const [download] = await Promise.all([page.waitForEvent("download"), action()]);
      return download.path();
    }
    const plain = await downloaded(() => page.getByRole("button", { name: "Download review.json" }).click());
    expect(readReview(plain).map(({ id }) => id)).toEqual(["flat", "plain", "tall"]);
    const merged = await downloaded(() =>
      page.locator("[type=file]").setInputFiles(join(study, "review.json")),
    );
    expect(readReview(merged).map(({ id }) => id)).toEqual(["flat", "of another study", "plain", "tall"]);

    const [copy, out] = [folderWith(), folderWith()];
    cpSync(study, copy, { recursive: true });
    cpSync(merged, join(copy, "review.json"));
    await succeed(["analyze", copy, "--out", out]);
    const row = resultOf(out, "plain");
    expect([row.marks, resultOf(out, "flat").reason]).toEqual([
      "manual",
      expect.stringContaining("no T wave"),
    ]);
    for (const column of ["qt_ms", "vi_min", "acm_mean_r"]) {
      expect(parseFloat(await edited(column)) / row[column], column).toBeCloseTo(1, 1);
    }
    expect(await problems()).toEqual([]);
  });

  test("names flags and corrections on the subject page and in the methods", async () => {
    const textOf = async (path) => (await open(site, path)).page.locator("main").innerText();
    expect(await textOf("subject.html?id=tall")).toMatch(
      /is flagged for .*few acceptable controls[^]*V5 and V6 electrodes were exchanged on request/,
    );
    expect(await textOf("methods.html")).toContain(
      "corrected the exchange of the V5 and V6 electrodes in 1 subject",
    );
  });

  test("undoes exchanges on a phone, and the next analysis gives the values shown", async () => {
    const { page, problems, settled } = await open(site, "review.html?id=tall", {
      viewport: { width: 360, height: 800 },
    });
    const click = (name) => page.getByRole("button", { name, exact: typeof name === "string" }).click();
    const edits = () => page.locator(".review-edits").innerText();
    const edited = (column) => page.locator(`[data-column=${column}]`).last().innerText();
    // The review file's own exchange is a mistake, which the build has found.
    await click("Correct the exchange of the V5 and V6 electrodes");
    expect(await edits()).toBe("Edits: marks set.");
    await click("Undo");
    expect(await edits()).toContain("corrected the exchange of the V5 and V6 electrodes");
    await click("Show as recorded");
    expect(await edits()).toBe("Edits: marks set.");

    await page.getByLabel("Go to").fill("plain");
    await page.keyboard.press("Enter");
    await settled();
    await page.locator(".lead-cell", { hasText: "V1" }).click();
    await click("Exchange");
    await page.locator(".review-wiring select").first().selectOption("V1");
    await page.locator(".review-wiring select").last().selectOption("V1");
    await click("Exchange");
    expect(await page.locator(".review-wiring").innerText()).toContain("they are the same electrode");
    await page.locator(".review-wiring select").last().selectOption("V2");
    await click("Exchange");
    expect(await edits()).toContain("bad leads V2");
    await page.locator(".lead-faulty", { hasText: "V2" }).click();
    await click("Invert every lead");
    await eventually(() => edited("qrst_angle_deg")).toMatch(/°/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    const [download] = await Promise.all([page.waitForEvent("download"), click("Download review.json")]);
    const copy = folderWith();
    cpSync(study, copy, { recursive: true });
    cpSync(await download.path(), join(copy, "review.json"));
    expect(readReview(join(copy, "review.json"))[0]).toEqual({
      id: "plain",
      undo: [["RA", "LA"], ["V1", "V2"], "inverted"],
    });
    const row = (await analyse(copy)).rows.find(({ id }) => id === "plain");
    const built = resultOf(join(site, "downloads"), "plain");
    for (const column of ["t_max_mv", "qrst_angle_deg"]) {
      const shown = parseFloat(await edited(column));
      expect(Math.abs(shown - row[column]), column).toBeLessThan(Math.abs(shown - built[column]) / 2);
    }
    expect(await problems()).toEqual([]);
  });

  test("saves edits through the handler, and keeps them while the file cannot be read", async () => {
    const path = join(folderWith({ "review.json": "{broken" }), "review.json");
    const handler = createReviewHandler({ path });
    const server = createServer((request, response) => {
      const [name] = request.url.split("?");
      if (name === reviewEndpoint) return handler(request, response);
      if (name === "/data/review.bin")
        return response.end(pack(publishedReview([], [], { path, canSave: true })));
      const type = { js: "text/javascript", css: "text/css" }[name.split(".").at(-1)] ?? "text/html";
      response.writeHead(200, { "Content-Type": type }).end(readFileSync(join(site, name)));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => (server.closeAllConnections(), void server.close()));
    const { page, settled } = await open(
      `http://127.0.0.1:${server.address().port}/`,
      "review.html?id=plain",
    );
    const status = () => page.locator(".review-saving").innerText();

    await page.locator(".lead-cell", { hasText: "V2" }).click();
    expect(await status()).toMatch(/^Not saved.*not valid JSON/);
    writeFileSync(path, JSON.stringify({ format: 1, subjects: [{ id: "plain", exclude: "by hand" }] }));
    await page.reload();
    await settled();
    expect(await status()).toMatch(/^Saved/);
    expect(readReview(path)).toEqual([{ id: "plain", badLeads: ["V2"], exclude: "by hand" }]);

    await page.getByRole("button", { name: "Remove this subject's edits" }).click();
    await eventually(() => readReview(path)).toEqual([]);
  });
});
