import { Option, type Command } from "commander";
import type { ReadOptions } from "../../loaders/formats/index.js";
import { positiveNumber, warn } from "../options.js";

const commaList = (text: string): string[] => text.split(",").map((name) => name.trim());

async function inspect(path: string, { json, ...options }: ReadOptions & { json?: boolean }): Promise<void> {
  const { openRecording } = await import("../../loaders/formats/index.js");
  const { leadRanges } = await import("../../loaders/analysis/lead-ranges.js");
  const file = openRecording(path, { ...options, displayName: path });
  const leads = leadRanges(file);
  file.warnings.forEach(warn);
  if (json) {
    console.log(
      JSON.stringify(
        {
          format: file.format,
          rate_hz: file.rateHz,
          samples: file.sampleCount,
          reference: file.reference,
          high_pass_hz: file.highPassHz,
          leads,
        },
        null,
        2,
      ),
    );
    return;
  }
  const seconds = Number((file.sampleCount / file.rateHz).toFixed(3));
  console.log(
    `${file.format}: ${leads.length} leads, ${file.sampleCount} samples at ${file.rateHz} Hz (${seconds} s)`,
  );
  if (file.reference) console.log(`against ${file.reference}`);
  const width = Math.max(4, ...leads.map(({ name }) => name.length));
  const line = (name: string, cells: string[]): void =>
    console.log(name.padEnd(width) + cells.map((cell) => cell.padStart(11)).join(""));
  line("lead", ["min mV", "max mV", "mean mV"]);
  for (const lead of leads)
    line(
      lead.name,
      [lead.min_mv, lead.max_mv, lead.mean_mv].map((value) => value?.toFixed(4) ?? "missing"),
    );
}

export function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .description("show how repolar reads a recording")
    .argument("<file>", "a recording in any supported format")
    .option("--json", "print JSON")
    .option("--unit <unit>", "the unit of the samples, if the file states none: V, mV or uV")
    .option("--rate-hz <rate>", "the sampling rate, if the file states none", positiveNumber)
    .option("--gain <units>", "stored units per mV, instead of the header's gains", positiveNumber)
    .addOption(
      new Option(
        "--leads-in <direction>",
        "whether the leads are the rows or the columns of a matrix without labels",
      ).choices(["columns", "rows"]),
    )
    .option(
      "--lead-names <list>",
      "the leads' names with commas between them, if the file has none",
      commaList,
    )
    .option("--leads <list>", "the channels to read, with commas between them", commaList)
    .option(
      "--reference <list>",
      "what to subtract from every electrode: average, as-recorded, or the mean of these leads",
      commaList,
    )
    .option("--variable <name>", "the variable of a MATLAB file that holds the signals")
    .option("--encoding <name>", "the code page of text that is not Unicode, such as windows-1250")
    .option("--delimiter <character>", "the character between cells")
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .action(inspect);
}
