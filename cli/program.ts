import { Command } from "commander";
import { packageVersion } from "../loaders/package-paths.js";
import { addAnalyzeCommand } from "./commands/analyze.js";
import { addBuildCommand } from "./commands/build.js";
import { addFetchCommand } from "./commands/fetch.js";
import { addInitCommand } from "./commands/init.js";
import { addInspectCommand } from "./commands/inspect.js";
import { addLearnCommand } from "./commands/learn.js";
import { addPageCommand } from "./commands/page.js";
import { addPreviewCommand } from "./commands/preview.js";
import { addSimulateCommand } from "./commands/simulate.js";

export const program = new Command("repolar")
  .description(
    "From multi-lead ECGs to a study report on ventricular repolarisation.\nA research tool, not a diagnostic device.",
  )
  .version(packageVersion)
  .showHelpAfterError("Run it with --help to see its options.");

// Each command loads its own code only when it runs.
for (const addCommand of [
  addInitCommand,
  addFetchCommand,
  addPreviewCommand,
  addBuildCommand,
  addAnalyzeCommand,
  addPageCommand,
  addInspectCommand,
  addLearnCommand,
  addSimulateCommand,
]) {
  addCommand(program);
}
