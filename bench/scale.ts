/**
 * Time, memory and page weight of a cold build at 1, 10 and 60 times the 341 PTB-XL records. It needs 5 GB of
 * temporary space and Chromium.
 *
 *     npx tsx bench/scale.ts PTB-XL [copies...]
 */
import { join } from "node:path";
import { removeTree } from "../loaders/files.js";
import { builtInPages } from "../loaders/package-paths.js";
import { scratchFolder } from "../loaders/scratch.js";
import { launchBrowser } from "../scripts/chromium.js";
import { serveFolder } from "../scripts/static-host.js";
import { repolar } from "./support/commands.js";
import { writeScaledCopies } from "./support/scaled-copies.js";

const [ptbXl, ...given] = process.argv.slice(2);
const watchTasks = `globalThis.longestTaskMs = 0;
  new PerformanceObserver((list) => { for (const task of list.getEntries()) longestTaskMs = Math.max(longestTaskMs, task.duration); })
    .observe({ type: "longtask" });`;

/** What each page loads at first, and the longest that it keeps the browser from answering. */
async function loadPages(
  site: string,
): Promise<{ page: string; megabytes: number; longestTaskMs: number }[]> {
  const [host, browser] = await Promise.all([serveFolder(site), launchBrowser()]);
  const loads = [];
  for (const name of builtInPages()) {
    const page = await browser.newPage();
    let bytes = 0;
    page.on("response", (response) => (bytes += Number(response.headers()["content-length"] ?? 0)));
    await page.addInitScript(watchTasks);
    await page.goto(`${host.url}${name.replace(".md", ".html")}?id=0-1`, { waitUntil: "networkidle" });
    await page.waitForFunction("!document.querySelector('observablehq-loading, [aria-busy=true]')");
    const errors = await page.locator(".observablehq--error").allInnerTexts();
    if (errors.length > 0) throw new Error(`${name}: ${errors[0]}`);
    loads.push({
      page: name,
      megabytes: +(bytes / 1e6).toFixed(2),
      longestTaskMs: await page.evaluate<number>("longestTaskMs"),
    });
    await page.close();
  }
  await browser.close();
  host.close();
  return loads;
}

const rows: Record<string, number>[] = [];
repolar("--version");
for (const copies of given.length > 0 ? given.map(Number) : [1, 10, 60]) {
  const folder = scratchFolder();
  const [study, site, cache] = ["study", "site", "cache"].map((name) => join(folder, name));
  const subjects = (await writeScaledCopies(ptbXl, study, copies)).length;
  const { seconds, peakMb } = repolar("build", study, "--out", site, "--cache", cache);
  const pages = await loadPages(site);
  console.log(`Pages at ${subjects} subjects`);
  console.table(pages);
  rows.push({
    subjects,
    seconds: +seconds.toFixed(1),
    "times the first": +(seconds / (rows[0]?.seconds ?? seconds)).toFixed(1),
    "peak MB": Math.round(peakMb),
    "heaviest page MB": Math.max(...pages.map(({ megabytes }) => megabytes)),
    "longest task ms": Math.max(...pages.map(({ longestTaskMs }) => longestTaskMs)),
  });
  removeTree(folder);
}
console.table(rows);
