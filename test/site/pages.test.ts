import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { describe, expect, test } from "vitest";
import { builtInPages } from "../../loaders/package-paths.js";
import { readCsv } from "../support/cli.js";
import { describeWithShared } from "../support/shared.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();
const pages = builtInPages().map((file) => file.replace(".md", ".html"));
const axePath = createRequire(import.meta.url).resolve("axe-core/axe.min.js");

async function open(site, file, options) {
  const [{ id }] = readCsv(await builtSite(site), "downloads/results.csv");
  return visit(site, file === "subject.html" ? `${file}?id=${id}` : file, options);
}

async function seriousAxeFindings(page) {
  await page.addScriptTag({ path: axePath });
  const { violations } = await page.evaluate("axe.run({resultTypes: ['violations']})");
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}

/** Runs in the page. */
const sidewaysScrollers = () =>
  [...document.querySelectorAll("html, main *")]
    .filter((element) => element.scrollWidth > element.clientWidth + 1)
    .filter(
      (element) => element.tagName === "HTML" || /auto|scroll/.test(getComputedStyle(element).overflowX),
    )
    .map((element) => element.outerHTML.slice(0, 100));

async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path());
}

describe("the demo's site", () => {
  test.each(pages)("%s says that it is synthetic, and is sound in the dark at phone width", async (file) => {
    const { page, problems, settled } = await open("demo", file, {
      colorScheme: "dark",
      viewport: { width: 390, height: 800 },
    });
    expect(await problems()).toEqual([]);
    expect(await page.locator("header").innerText()).toContain("Synthetic data");
    expect(await page.locator("footer").innerText()).toContain("not a diagnostic device");
    await page.evaluate(() =>
      document.querySelectorAll("details").forEach((details) => (details.open = true)),
    );
    await settled();
    expect(await page.evaluate(sidewaysScrollers)).toEqual([]);
    expect(await seriousAxeFindings(page)).toEqual([]);
    await page.close();
  });

  test("a figure downloads as SVG and PNG with its legend, and a table as CSV", async () => {
    const { page } = await open("demo", "vi-rr.html");
    const figure = page.locator("figure.figure").first();
    const svg = (await downloaded(page, figure.getByRole("button", { name: /SVG/ }))).toString();
    for (const word of (await figure.locator(".figure-body").innerText())
      .split(/\s+/)
      .filter((word) => /^\w+$/.test(word))) {
      expect(svg).toContain(word);
    }
    expect(svg).toContain("Synthetic data");
    expect(svg).not.toMatch(/var\(--|currentColor/);
    expect(
      (await downloaded(page, figure.getByRole("button", { name: /PNG/ }))).toString("latin1", 1, 4),
    ).toBe("PNG");
    const table = page.locator("figure.table").first();
    const rows = csvParse((await downloaded(page, table.getByRole("button"))).toString());
    expect(rows).toHaveLength(await table.locator("tbody tr").count());
  });

  test("the overview's downloads are the result files, and search finds a page", async () => {
    const { page } = await open("demo", "");
    const results = await downloaded(page, page.getByRole("link", { name: "results.csv" }));
    expect(results).toEqual(readFileSync(join(await builtSite("demo"), "downloads/results.csv")));
    await page.getByPlaceholder("Search").click();
    await page.getByPlaceholder("Search").pressSequentially("jackknife", { delay: 30 });
    await page.locator("#observablehq-search-results").getByText("VI and RR").waitFor();
  });
});

describeWithShared("the sites of real cohorts", () => {
  test.each(pages)("%s of 341 subjects renders from a sub-path, accessibly, in under 2 MB", async (file) => {
    const { page, problems, bytes } = await open("ptb-xl-all", file);
    expect(await problems()).toEqual([]);
    // The notebook adds its editor and every subject's row.
    expect(bytes()).toBeLessThan(file === "notebook.html" ? 2_600_000 : 2_000_000);
    expect(await page.locator("header").innerText()).not.toContain("Synthetic");
    expect(await seriousAxeFindings(page)).toEqual([]);
    await page.close();
  });

  // Three men, one age and no RR interval: most reports can only say what they lack.
  test.each(pages.filter((file) => file !== "simulation.html"))(
    "%s of three torso beats has no gap or error",
    async (file) => {
      const { page, problems } = await open("torso", file);
      expect(await problems()).toEqual([]);
      const dimmed = await page.locator("#observablehq-sidebar .unfilled").allInnerTexts();
      expect(dimmed).toEqual([
        "VI and RR",
        "VI and age",
        "Papers and this cohort",
        "V-index",
        "Repeatability",
      ]);
      if (/^vi-/.test(file))
        expect(await page.locator("main").innerText()).toMatch(/^VI and \w+\n+.*cannot be.*: .*\.$/);
      await page.close();
    },
  );

  test("the overview and the methods count the subjects of results.csv", async () => {
    const rows = readCsv(await builtSite("ptb-xl"), "downloads/results.csv");
    const included = rows.filter(({ status }) => status === "ok").length;
    const textOf = async (file) => (await open("ptb-xl", file)).page.locator("main").innerText();
    expect(await textOf("")).toContain(`selects 78 of the table's 341 subjects: ${included} included`);
    expect(await textOf("methods.html")).toMatch(
      new RegExp(
        `Of 78 subjects selected, ${included} could.*TP segments.*Wilson's terminal.*were rejected`,
        "s",
      ),
    );
  });
});
