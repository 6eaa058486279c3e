/**
 * The gallery's first load and the cost of scrolling it, in Chromium: `npx tsx bench/gallery.ts SITE [COUNT...]`.
 * SITE is a built site. For each COUNT its subjects are repeated to that many; by default it is measured as it is.
 */
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { quantile } from "simple-statistics";
import { writeNested } from "../loaders/files.js";
import { scratchFolder } from "../loaders/scratch.js";
import { galleryFiles } from "../loaders/site/gallery-files.js";
import { launchBrowser } from "../scripts/chromium.js";
import { serveFolder } from "../scripts/static-host.js";
import { packColumns, unpackRows, type PackedRows } from "../src/core/cohort/site-index.js";
import type { Cohort } from "../src/core/cohort/subject.js";
import { pack, unpack } from "../src/core/pack.js";

const [site, ...counts] = process.argv.slice(2);
if (!site) throw new Error("Name a built site: npx tsx bench/gallery.ts SITE [COUNT...]");
const read = <T>(name: string): T => unpack<T>(readFileSync(join(site, "data", `${name}.bin`)));
const frames = 150;
const pixelsPerFrame = 30;

/** A copy of the site with `count` subjects. Values are nudged, or equal ones would pack unfairly small. */
function enlarged(count: number): string {
  const index = read<PackedRows>("rows/all");
  const { subjects } = read<Cohort>("cohort");
  const rowOf = new Map(unpackRows(index).map((row) => [row.id, row]));
  const copies = Array.from({ length: count }, (_, copy) => ({
    ...subjects[copy % subjects.length],
    id: `copy-${copy}`,
  }));
  const rows = copies.map(({ id }, copy) => {
    const cells = Object.entries(rowOf.get(subjects[copy % subjects.length].id) ?? {});
    const nudged = cells.map(([name, value]) => [
      name,
      typeof value === "number" && value % 1 ? value + copy * 1e-9 : value,
    ]);
    return { ...Object.fromEntries(nudged), id };
  });
  const columns = packColumns(
    rows,
    index.columns.map(({ name }) => name),
  );
  const files = { ...galleryFiles(copies), "rows/all": { columns, rowCount: count } };
  const folder = scratchFolder();
  cpSync(site, folder, { recursive: true, filter: (path) => path !== join(site, "data", "subjects") });
  for (const [name, data] of Object.entries(files))
    writeNested(join(folder, "data", `${name}.bin`), pack(data));
  return folder;
}

/** The main thread's CPU time for some work, which other load on the machine does not inflate. */
async function cpuMs(page: Page, work: () => Promise<unknown>): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const now = async (): Promise<number> =>
    (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ThreadTime")?.value ??
    NaN;
  const start = await now();
  await work();
  return 1000 * ((await now()) - start);
}

/** Scrolls steadily, and gives the intervals between frames. */
function scroll(page: Page): Promise<number[]> {
  return page.evaluate(
    async ([frames, pixels]) => {
      const scroller = document.querySelector(".gallery-scroller") as HTMLElement;
      scroller.scrollIntoView();
      scroller.scrollTop = 0;
      const times: number[] = [];
      while (times.length <= frames) {
        times.push(await new Promise(requestAnimationFrame));
        scroller.scrollTop += pixels;
      }
      return times.slice(1).map((time, frame) => time - times[frame]);
    },
    [frames, pixelsPerFrame],
  );
}

const browser = await launchBrowser();
const results = [];
for (const count of counts.length > 0 ? counts.map(Number) : [undefined]) {
  const host = await serveFolder(count ? enlarged(count) : site);
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  let bytes = 0;
  page.on("response", (response) => (bytes += Number(response.headers()["content-length"] ?? 0)));
  await page.goto(`${host.url}gallery.html`);
  await page.locator(".gallery-drawings svg").first().waitFor();
  await page.waitForLoadState("networkidle");
  const firstLoadMb = bytes / 1e6;
  let intervalsMs: number[] = [];
  const scrollMs = await cpuMs(page, async () => (intervalsMs = await scroll(page)));
  const sortMs = await cpuMs(page, () => page.getByLabel("Sort by").selectOption("vi_min"));
  // The baseline is the same scroll through cards whose drawings never arrive.
  await page.route(/data\/gallery\/\d/, () => undefined);
  await page.goto(page.url().split("?")[0]);
  await page.locator(".gallery-card").first().waitFor();
  const bareMs = await cpuMs(page, () => scroll(page));
  results.push({
    subjects: count ?? read<PackedRows>("rows/all").rowCount,
    "first load MB": +firstLoadMb.toFixed(2),
    "CPU ms a frame": +(scrollMs / frames).toFixed(1),
    "times text-only cards": +(scrollMs / bareMs).toFixed(1),
    "median frame ms": +quantile(intervalsMs, 0.5).toFixed(1),
    "95% frame ms": +quantile(intervalsMs, 0.95).toFixed(1),
    "sort CPU ms": Math.round(sortMs),
  });
  await page.close();
  host.close();
}
console.table(results);
await browser.close();
