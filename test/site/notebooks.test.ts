import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { listFiles } from "../../loaders/files.js";
import { builtInPages } from "../../loaders/package-paths.js";
import { checkout, readCsv } from "../support/cli.js";
import { readDoc } from "../support/docs.js";
import { builtSite, useSites } from "../support/sites.js";

const visit = useSites();
const notebooks = ["index", "vi-rr", "vi-age", "acm-sex", "v-index"];
const sourceOf = (file) => readFileSync(join(checkout, "src", file), "utf8");

/** Runs in the page. Generated names, addresses and the last digits of coordinates mean nothing. */
function normalisedPlots(figure) {
  return [...figure.querySelectorAll("svg[class^=plot-]")].map((plot) => {
    const copy = plot.cloneNode(true);
    for (const sheet of copy.querySelectorAll("style")) sheet.remove();
    for (const link of copy.querySelectorAll("a")) link.replaceWith(...link.childNodes);
    return new XMLSerializer()
      .serializeToString(copy)
      .replace(/ class="[^"]*"/g, "")
      .replace(/(?<=="[^"]*)-?\d+\.\d+(e-\d+)?/g, (number) => String(Number(Number(number).toFixed(1)) + 0))
      .replaceAll("><", ">\n<");
  });
}

describe.each([...notebooks, "papers", "explore"])("%s", (name) => {
  // The cohort is synthetic. After a deliberate change, look at the page and run this test with --update.
  test("draws its statistical figures as their snapshots, opens with its finding, and spells each index one way", async () => {
    const { page } = await visit("rhythm", `${name}.html`);
    let count = 0;
    // The V-index page's other figures are views, of one subject and of a model.
    for (const figure of await page.locator("figure.figure:not(.always *)").all()) {
      const label = await figure.getByRole("button", { name: /SVG/ }).getAttribute("aria-label");
      const file = label
        .replace(/^Download | as SVG$/g, "")
        .replace(/\W+/g, "-")
        .toLowerCase();
      for (const [panel, svg] of (await figure.evaluate(normalisedPlots)).entries()) {
        await expect(`${svg}\n`).toMatchFileSnapshot(`snapshots/${name}/${file}-${panel + 1}.svg`);
        count++;
      }
    }
    expect(count).toBeGreaterThan(0);
    expect(
      await page
        .locator("main")
        .evaluate(
          (main) => main.innerText + [...main.querySelectorAll("svg text")].map((text) => text.textContent),
        ),
    ).not.toMatch(/VI(min|mean)\b|(Minimum|Mean|minimum) VI/);

    if (name === "index") expect(await page.locator(".card:has(p):has(figure svg)").count()).toBe(6);
    else {
      const tops = await Promise.all(
        ["main .finding", "main figure.figure", "main h2"].map((part) =>
          page.locator(part).first().boundingBox(),
        ),
      );
      expect(tops[0].y).toBeLessThan(200);
      expect(tops[1].y + tops[1].height).toBeLessThan(tops[2].y);
    }
    await page.close();
  });
});

test("code is folded under a figure, and one switch shows all of it", async () => {
  const { page } = await visit("rhythm", "vi-rr.html");
  const shown = page.locator("details.code pre").filter({ visible: true });
  expect(await shown.count()).toBe(0);
  await page.locator("details.code summary").filter({ visible: true }).first().click();
  expect(await shown.innerText()).toContain("Plot.dot(points");
  await page.getByLabel("Show code").check();
  expect(await shown.count()).toBe(sourceOf("vi-rr.md").match(/^```js/gm).length);
  await page.getByLabel("Show code").uncheck();
  expect(await shown.count()).toBe(0);
});

test.each(["vi-rr", "explore"])(
  "a tooltip of %s names its subject, and a click leads there",
  async (name) => {
    const { page } = await visit("rhythm", `${name}.html`);
    const { x, y } = await page.locator("figure.figure [aria-label=dot] circle").first().boundingBox();
    await page.mouse.move(x - 3, y - 3);
    const tip = page.locator("[aria-label=tip] text").first();
    const [id] = /(?<![a-z])s\d+/.exec(await tip.textContent());
    await page.mouse.click(x - 3, y - 3);
    await page.waitForURL(`**/subject.html?id=${id}`);
  },
);

test("the subject tables hold the rows of results.csv", async () => {
  const site = await builtSite("rhythm");
  const tableOf = (name) =>
    readCsv(
      site,
      listFiles(site).find((file) => file.startsWith(`_file/data/study/${name}.`)),
    );
  const results = readCsv(site, "downloads/results.csv");
  expect(tableOf("subjects")).toEqual(results);
  expect(tableOf("drawn").map(({ vi_min }) => Number(vi_min))).toEqual(
    results.map(({ vi_min }) => Number(Number(vi_min).toPrecision(7))),
  );
});

test("built-in pages import only what docs/pages.md describes, and load nothing of release 0.1.0's pages", async () => {
  const imports = builtInPages().flatMap((file) => [
    ...sourceOf(file).matchAll(/import \{([^}]*)\} from "(repolar\/.*)"/g),
  ]);
  expect(imports.map(([, , from]) => from)).not.toContain("repolar/components");
  const names = new Set(imports.flatMap(([, listed]) => listed.match(/\w+/g)));
  expect(
    [...names].filter(
      (name) => !new RegExp(`\`${name}\\b`).test(readDoc("docs/pages.md") + readDoc("docs/notebook.md")),
    ),
  ).toEqual([]);

  const site = await builtSite("rhythm");
  const oldSentence = "Beside the paper's interval of the slope";
  expect(sourceOf("compat/vi-rr/slopes.ts")).toContain(oldSentence);
  const scripts = listFiles(site).filter((file) => file.endsWith(".js"));
  expect(scripts.filter((file) => readFileSync(join(site, file), "utf8").includes(oldSentence))).toEqual([]);
});
