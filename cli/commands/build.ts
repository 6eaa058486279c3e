import type { Command } from "commander";
import { locateStudy, stageOptions, takesStudy, warn, type StageFlags } from "../options.js";
import { printSummary } from "../summary.js";
import { mergeOption } from "./analyze.js";

async function build(
  location: string | undefined,
  flags: StageFlags & { out: string; merge?: number },
): Promise<void> {
  const options = stageOptions(flags);
  const { readStudy } = await import("../../loaders/study/study.js");
  const { buildSite } = await import("../../loaders/site/build-site.js");
  const study = await readStudy(await locateStudy(location, options));
  printSummary(await buildSite(study, flags.out, { ...options, mergeShards: flags.merge, warn }));
  console.error(`Wrote the site to ${flags.out}`);
}

export function addBuildCommand(program: Command): void {
  takesStudy(program.command("build"))
    .description("analyse a study and write its static site")
    .option("--out <dir>", "the folder for the site", "site")
    .addOption(mergeOption())
    .action(build);
}
