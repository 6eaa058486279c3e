import type { Command } from "commander";
import { takesStudy, warn, type StageFlags } from "../options.js";
import { mergeOption } from "./analyze.js";

async function build(
  location: string | undefined,
  flags: StageFlags & { out: string; merge?: number },
): Promise<void> {
  const { loadProject, toBuild } = await import("../site-project.js");
  const project = await loadProject(toBuild(location, flags));
  await project.buildPages(warn);
  project.publish();
  console.error(`Wrote the site to ${flags.out}`);
}

export function addBuildCommand(program: Command): void {
  takesStudy(program.command("build"))
    .description("analyse a study and write its static site")
    .option("--out <dir>", "the folder for the site", "site")
    .addOption(mergeOption())
    .action(build);
}
