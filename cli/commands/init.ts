import { Option, type Command } from "commander";
import { plural } from "../../src/core/text.js";
import type { TableFlags } from "../../loaders/init/from-folder.js";

export const nextStep = (folder: string): string =>
  `Next: repolar preview ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`;

async function init(folder: string, { from, ...flags }: TableFlags & { from?: string }): Promise<void> {
  if (from === undefined) {
    const { initFromDemo } = await import("../../loaders/init/from-demo.js");
    await initFromDemo(folder);
    console.error(
      `Started a study in ${folder} with the synthetic demo cohort. For your own recordings, use --from.`,
    );
  } else {
    const { initFromFolder } = await import("../../loaders/init/from-folder.js");
    const { recordingCount, written, table, archive, choices, todo } = await initFromFolder(
      folder,
      from,
      flags,
    );
    if (archive) console.error(`Recognised ${archive}.`);
    console.error(
      `Started a study of ${plural(recordingCount, "recording")} in ${folder}; ${written} is made from ${table ?? "their headers"}.`,
    );
    for (const choice of choices) console.error(choice);
    console.error(
      todo.length === 0
        ? "Nothing is left to fill in."
        : ["This is left to fill in:", ...todo].join("\n  - "),
    );
  }
  console.error(nextStep(folder));
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("start a study, from the demo or from a folder of recordings")
    .argument("<dir>", "the folder for the study; no file in it is overwritten")
    .option("--from <folder>", "a folder of recordings, with or without a subject table")
    .option("--encoding <name>", "the code page of a table that is not Unicode, such as windows-1250")
    .addOption(
      new Option("--decimal <mark>", "the table's decimal mark, if it cannot be detected").choices([
        ".",
        ",",
      ]),
    )
    .option("--sheet <name>", "the sheet of a workbook that holds the table")
    .action(init);
}
