/** The views of a large study open with a part of its rows. Here a study of 24 subjects is served as a large one. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { rowFiles } from "../../loaders/site/row-files.js";
import { unpackRows } from "../../src/core/cohort/site-index.js";
import { pack, unpack } from "../../src/core/pack.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();
let served;

beforeAll(async () => {
  const site = await builtSite("rhythm");
  const read = (name) => unpack(readFileSync(join(site, "data", `${name}.bin`)));
  const [rows, built] = [unpackRows(read("rows/all")), read("facts")];
  Object.assign(rows[17], { quality_score: 0 });
  const analysis = {
    rows,
    info: built.info,
    outcomes: rows.map(() => ({ hasDetail: true })),
    study: { edits: new Map() },
  };
  const { files, facts } = rowFiles(analysis, { mostRows: 10, openingRows: 5, mostInCohort: 20 });
  served = { ...files, facts: pack({ ...built, ...facts }) };
});

async function open(path) {
  const fetched = [];
  const prepare = (page) =>
    page.route(/data\/(facts|rows\/\w+)\.bin/, (route) => {
      const [, name] = /data\/(.*)\.bin/.exec(route.request().url());
      fetched.push(name);
      return route.fulfill({ body: Buffer.from(served[name]) });
    });
  const { page, problems } = await visit("rhythm", path, { prepare });
  expect(await problems()).toEqual([]);
  expect(fetched).not.toContain("rows/all");
  const loadAll = () => page.getByRole("button", { name: /^Load all 24 subjects/ }).click();
  return { page, loadAll, text: await page.locator("main").innerText() };
}

test("the subject view finds its subject and its neighbours", async () => {
  const { text } = await open("subject.html?id=s12");
  expect(text).toMatch(/Subject s12.*Previous: s11\s*Next: s13.*against 23 other controls/s);
  expect(text).not.toContain("not used in any index");
});

test("the review page opens with the worst subjects, and loads the rest when asked", async () => {
  const { page, text, loadAll } = await open("review.html");
  expect(text).toContain("1 of 5: s17");
  await loadAll();
  await page.getByText("1 of 24: s17").waitFor();
});

test("the gallery opens with the first subjects, and Explore tests nothing until it has them all", async () => {
  expect((await open("gallery.html")).text).toMatch(/only the first subjects.*Showing 5 of 5/s);
  const { page, loadAll } = await open("explore.html?id=s3");
  expect(await page.getByLabel("Against", { exact: true }).count()).toBe(0);
  await loadAll();
  await page.getByLabel("Against", { exact: true }).waitFor();
});

test("a study that is too large for a browser shows its declared analysis, and says why it has no controls", async () => {
  const { large } = unpack(served.facts);
  const prepare = (page) =>
    page.route(/data\/study\.\w+\.json/, async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), large } }),
    );
  const { page, problems } = await visit("rhythm", "vi-rr.html", { prepare });
  expect(await problems()).toEqual([]);
  expect(await page.locator("main").textContent()).toContain("too large to be recomputed in a browser");
  expect(await page.getByLabel("Rule for alpha").count()).toBe(0);
  expect(await page.locator("main figure").count()).toBeGreaterThan(0);
});
