/**
 * The data loaders in src/data. Each prints its file when it is run alone, as Framework runs any loader. For a site
 * they run in one process instead, where they share one analysis of the study.
 */
import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { analyseStudy, type Analysis } from "../analysis/analyse.js";
import { locateStudy, usualCache } from "../study/locate.js";
import { readStudy } from "../study/study.js";
import type { FileFacts } from "./site-facts.js";

export interface LoaderContext {
  /** Analyses the study. However many loaders ask, it is done once. */
  analyse(): Promise<Analysis>;
  /** The part in brackets of a file name such as [report].json.ts. */
  report?: string;
  /** What a page must know of the site's binary files. */
  files?: FileFacts;
}

export type DataLoader = (context: LoaderContext) => Promise<string>;

async function runAlone(load: DataLoader): Promise<void> {
  const { report } = parseArgs({ options: { report: { type: "string" } } }).values;
  const cache = usualCache();
  const study = await readStudy(await locateStudy(process.env.REPOLAR_STUDY || undefined, cache));
  process.stdout.write(await load({ analyse: () => analyseStudy(study, { cache }), report }));
}

export function dataLoader(url: string, load: DataLoader): DataLoader {
  if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(url)) void runAlone(load);
  return load;
}
