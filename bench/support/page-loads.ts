import { builtInPages } from "../../loaders/package-paths.js";
import { launchBrowser } from "../../scripts/chromium.js";
import { serveFolder } from "../../scripts/static-host.js";

const watchTasks = `globalThis.longestTaskMs = 0;
  new PerformanceObserver((list) => { for (const task of list.getEntries()) longestTaskMs = Math.max(longestTaskMs, task.duration); })
    .observe({ type: "longtask" });`;

/** Prints what each page loads at first, and the longest that it keeps the browser from answering. Gives the worst. */
export async function loadPages(site: string, subjectId: string): Promise<Record<string, number>> {
  const [host, browser] = await Promise.all([serveFolder(site), launchBrowser()]);
  const loads = [];
  for (const name of builtInPages()) {
    const page = await browser.newPage();
    let bytes = 0;
    page.on("response", (response) => (bytes += Number(response.headers()["content-length"] ?? 0)));
    await page.addInitScript(watchTasks);
    const address = `${host.url}${name.replace(".md", ".html")}?id=${encodeURIComponent(subjectId)}`;
    await page.goto(address, { waitUntil: "networkidle" });
    await page.waitForFunction("!document.querySelector('observablehq-loading, [aria-busy=true]')");
    const errors = await page.locator(".observablehq--error").allInnerTexts();
    if (errors.length > 0) throw new Error(`${name}: ${errors[0]}`);
    const longestTaskMs = await page.evaluate<number>("longestTaskMs");
    loads.push({ page: name, megabytes: +(bytes / 1e6).toFixed(2), longestTaskMs });
    await page.close();
  }
  await browser.close();
  host.close();
  console.table(loads);
  return {
    "heaviest page MB": Math.max(...loads.map(({ megabytes }) => megabytes)),
    "longest task ms": Math.max(...loads.map(({ longestTaskMs }) => longestTaskMs)),
  };
}
