/**
 * The time and memory of merging a large study, and of building its site, with the weight of each page. The shards'
 * work is copied from the subjects of STUDY, which may be "demo" for maps of 150 points. It needs Chromium, and about
 * 70 kB of temporary space for each 12-lead subject.
 *
 *     npx tsx bench/scale.ts STUDY [subjects...]
 */
import { join } from "node:path";
import { removeTree } from "../loaders/files.js";
import { scratchFolder } from "../loaders/scratch.js";
import { locateStudy, usualCache } from "../loaders/study/locate.js";
import { repolar, type Cost } from "./support/commands.js";
import { writeMeasuredStudy } from "./support/filled-cache.js";
import { loadPages } from "./support/page-loads.js";

const [name, ...given] = process.argv.slice(2);
const source = await locateStudy(name, usualCache());
const rows: Record<string, number | undefined>[] = [];
let first: { subjects: number; merge: Cost } | undefined;

repolar("--version");
for (const subjects of given.length > 0 ? given.map(Number) : [500, 20_000, 200_000]) {
  const folder = scratchFolder();
  const [study, out, site, cache] = ["study", "out", "site", "cache"].map((part) => join(folder, part));
  const firstId = await writeMeasuredStudy(source, study, cache, subjects);
  const merge = repolar("analyze", study, "--out", out, "--cache", cache, "--merge", "1");
  // It finds the indices and the reports in the cache, so its time is that of the site alone.
  const build = repolar("build", study, "--out", site, "--cache", cache, "--merge", "1");
  rows.push({
    subjects,
    "merge s": +merge.seconds.toFixed(1),
    "merge MB": Math.round(merge.peakMb),
    "kB for each more":
      first && +((1024 * (merge.peakMb - first.merge.peakMb)) / (subjects - first.subjects)).toFixed(1),
    "site s": +build.seconds.toFixed(1),
    "site MB": Math.round(build.peakMb),
    ...(await loadPages(site, firstId)),
  });
  first ??= { subjects, merge };
  console.table(rows);
  removeTree(folder);
}
