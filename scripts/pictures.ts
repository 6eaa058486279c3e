/** Remakes the manual's pictures from the synthetic demo: `npx tsx scripts/pictures.ts [SITE]`. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { packagePath } from "../loaders/package-paths.js";
import { scratchFolder } from "../loaders/scratch.js";
import { launchBrowser } from "./chromium.js";
import { serveFolder } from "./static-host.js";

function buildDemo(): string {
  const site = join(scratchFolder(), "site");
  execFileSync(process.execPath, [packagePath("cli", "repolar.js"), "build", "--out", site], {
    stdio: "inherit",
  });
  return site;
}

const figureNamed = (page: Page, name: string): Locator =>
  page.locator("figure.figure", { has: page.getByLabel(`Download ${name} as SVG`) }).first();

/** Each opens a page, and gives the part of it to keep. Without one, the whole window is kept. */
const pictures: Record<string, [address: string, choose?: (page: Page) => Promise<Locator | undefined>]> = {
  overview: ["index.html"],
  gallery: ["gallery.html", async (page) => page.locator(".gallery")],
  review: ["review.html?id=S002", async (page) => page.locator(".review")],
  "acm-types": ["acm-sex.html", async (page) => figureNamed(page, "acm types")],
  "torso-grid": ["subject.html?id=S002", async (page) => figureNamed(page, "integral maps")],
  notebook: [
    "notebook.html",
    async (page) => page.locator(".notebook-cell", { has: page.locator("svg[class^=plot-]") }).first(),
  ],
  editing: [
    "notebook.html",
    async (page) => {
      const cell = page.locator(".notebook-cell", { has: page.locator("svg[class^=plot-]") }).first();
      await cell.evaluate((element) => {
        element.style.cssText = "display: grid; grid-template-columns: 1fr 1fr; gap: 0 1rem; padding: 0.5rem";
        (element.querySelector(".cm-editor") as HTMLElement).style.order = "-1";
      });
      await cell.locator(".cm-line", { hasText: "y: study.axis" }).click();
      await page.keyboard.press("End");
      await page.keyboard.type('\nfx: "se');
      await page.locator(".cm-tooltip-autocomplete").waitFor();
      return cell;
    },
  ],
};

const [host, browser] = await Promise.all([serveFolder(process.argv[2] ?? buildDemo()), launchBrowser()]);
for (const [name, [address, choose]] of Object.entries(pictures)) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(host.url + address, { waitUntil: "networkidle" });
  await page.waitForFunction("!document.querySelector('observablehq-loading, [aria-busy=true]')");
  const part = await choose?.(page);
  await part?.evaluate((element) => {
    const label = document.querySelector(".synthetic-label")?.cloneNode(true) as HTMLElement;
    label.style.cssText =
      "display: block; grid-column: 1 / -1; order: -2; width: fit-content; margin-bottom: 0.5rem; font: 600 14px sans-serif";
    element.prepend(label);
  });
  // The header floats over whatever is scrolled beneath it.
  const style = part && "#observablehq-header, button.download { visibility: hidden }";
  await (part ?? page).screenshot({ path: packagePath("docs", "pictures", `${name}.png`), style });
  await page.close();
}
await browser.close();
host.close();
await import("../bench/marks/picture.js");
