import { join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { runFormat, type SimulationRun } from "../../src/core/simulation/tissue/experiment/run.js";
import { packagePath } from "../package-paths.js";
import { findFile, readWhole } from "../text/input-file.js";
import { limits } from "../text/limits.js";

export const runFileName = "run.json";
const parts = ["command", "parameters", "rr", "mesh", "table", "leads", "comparisons", "example"] as const;

function parsed(text: string): Partial<SimulationRun> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

/** The data of the simulation page: the run in a folder that `repolar simulate` wrote, or else the shipped one. */
export async function loadSimulationRun(folder = packagePath("data", "simulation")): Promise<SimulationRun> {
  const file = runFileName;
  const found = findFile(join(folder, file), file);
  if (!found) {
    throw new RepolarError({
      cause: `The folder that the study names under "simulation" has no ${file}`,
      mend: "Name the --out folder of a finished run of repolar simulate; a strand has no page.",
    });
  }
  const run = parsed(readWhole(found, limits.textBytes).toString());
  if ((run.format ?? 0) > runFormat) {
    throw new RepolarError({
      file,
      cause: `format ${run.format} is newer than this repolar reads`,
      mend: "Upgrade repolar.",
    });
  }
  if (run.format !== runFormat || parts.some((part) => !run[part])) {
    throw new RepolarError({
      file,
      cause: "this is not a complete run of repolar simulate",
      mend: "Run the simulation's command again.",
    });
  }
  return run as SimulationRun;
}
