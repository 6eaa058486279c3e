import { beforeAll, expect, test } from "vitest";
import { folderWith, readCsv, succeed } from "../support/cli.js";
import { codeBlocks } from "../support/docs.js";
import { useSites } from "../support/sites.js";
import { twelveLeadCohort } from "./cohort.js";
import reference from "./fixtures/reference.json";

const visit = useSites();
let site, rows;

beforeAll(async () => {
  const study = folderWith({
    ...twelveLeadCohort({
      cells: (s) => ({ qtc_fridericia_ms: s }),
      keys: "publish: { covariates: [qtc_fridericia_ms] }\n",
    }),
    "measures/st-level.ts": codeBlocks("docs/measures.md", "ts")[0],
  });
  await succeed(["build", study, "--out", (site = folderWith())]);
  rows = readCsv(site, "downloads/results.csv");
});

async function textOf(path) {
  const { page, problems } = await visit(site, path);
  expect(await problems()).toEqual([]);
  return { page, text: await page.locator("main").innerText() };
}

test.each([2, 7])("the page of subject %i has loops, departure maps and every measure", async (s) => {
  const { page, text } = await textOf(`subject.html?id=s${s}`);
  expect(await page.locator("svg[aria-label^='The QRS and T loops']").count()).toBe(3);
  await page.getByLabel("Enlarge the T loop").check();
  expect(await page.locator(".loop-qrs").count()).toBe(0);
  expect(text).toContain("by Kors' matrix");
  expect(text).toContain(
    `against ${s < 6 ? "5 other" : "6"} controls. The departure index of the QRST map is ${reference.rows[s].departure_index.toFixed(2)}`,
  );
  expect(text).toContain(`Fridericia's QTc\t${reference.rows[s].qtc_fridericia_ms.toFixed(0)}\tms`);
  expect(text).toContain("Core ACM type (repolar's own)");
  expect(text).toMatch(/highest ST level \(this study's own\)\t[\d.]+\tmV/);
});

test("the gallery sorts by a study's own measure, and Explore tests it", async () => {
  const { page } = await textOf("gallery.html?sort=st_max_mv");
  const [least] = rows.toSorted((a, b) => a.st_max_mv - b.st_max_mv);
  expect(await page.locator(".gallery-card").first().innerText()).toMatch(
    new RegExp(`^${least.id}.*highest ST level`, "s"),
  );
  const explore = (await textOf("explore.html")).page;
  await explore.getByLabel("Measure", { exact: true }).selectOption({ label: "Highest ST level (mV)" });
  await expect.poll(() => explore.locator("main").innerText()).toMatch(/Highest ST level (was|did not)/);
});

test("the review page follows an edit with the table's RR", async () => {
  const { page } = await textOf("review.html?id=s1");
  await page.locator(".review").focus();
  for (const key of ["3", "Shift+ArrowLeft"]) await page.keyboard.press(key);
  const edited = (column) => page.locator(`[data-column=${column}]`).last().innerText();
  await expect.poll(() => edited("st_max_mv")).toBe("next build");
  expect(parseFloat(await edited("repolar_qtc_fridericia_ms"))).toBeCloseTo(
    (rows[1].qt_ms - 10) / Math.cbrt(0.737),
    -0.3,
  );
});

test("the Methods text defines and cites the measures that have values", async () => {
  const { text } = await textOf("methods.html");
  expect(text).toMatch(/Bazett's QTc \(in ms\) was the QT interval divided by the square root .*? \[\d+\]/);
  expect(text).toContain("Kors JA");
  expect(text).toContain("“highest ST level” (in mV; this study's own measure) was the highest potential");
  expect(text).not.toContain("non-dipolar");
});
