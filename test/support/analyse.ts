import { analyseStudy } from "../../loaders/analysis/analyse.js";
import { readStudy } from "../../loaders/study/study.js";

/** Analyses a study in this process, which is much quicker than starting the command. */
export async function analyse(location, options = {}) {
  return analyseStudy(await readStudy(location), { threads: 1, ...options });
}
