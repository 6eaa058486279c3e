import { InvalidArgumentError, Option, type Command } from "commander";
import type { SimulationRequest } from "../../loaders/simulation/plan.js";
import type { SimulateOptions } from "../../loaders/simulation/simulate.js";
import type { TableRow } from "../../src/core/simulation/tissue/experiment/table.js";
import { presets } from "../../src/core/simulation/tissue/parameters.js";
import { shard, warn, wholeNumber } from "../options.js";
import { createProgress } from "../progress.js";

interface Flags extends SimulationRequest, Pick<SimulateOptions, "threads" | "shard" | "merge"> {
  out: string;
}

function seed(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number of up to nine digits.");
}

function progressOf(label: string): (done: number, total: number) => void {
  let progress: ReturnType<typeof createProgress> | undefined;
  return (done, total) => {
    progress ??= createProgress(label, { quietMs: 0 });
    progress.update(done, total);
    if (done >= total) progress.stop();
  };
}

function printTable(rows: TableRow[]): void {
  const line = (cells: string[]) => console.error(cells.map((cell) => cell.padStart(11)).join(""));
  line(["case", "beats", "s_theta ms", "V theory", "V estimate"]);
  for (const row of rows) {
    const valuesMs = [row.s_theta_ms, row.v_theory_ms, row.v_estimate_ms];
    line([row.case + row.strategy, String(row.beats), ...valuesMs.map((value) => value?.toFixed(1) ?? "-")]);
  }
  for (const row of rows) if (row.note) warn(`case ${row.case}${row.strategy}: ${row.note}`);
}

async function run(flags: Flags): Promise<void> {
  const { planSimulation } = await import("../../loaders/simulation/plan.js");
  const { simulate } = await import("../../loaders/simulation/simulate.js");
  const end = await simulate(planSimulation(flags, warn), flags.out, {
    ...flags,
    onProgress: progressOf("Simulating (thousands of node-beats)"),
    onAnalysed: progressOf("Analysing cases"),
  });
  if (end.kind === "strand") console.error(`Wrote nodes.csv to ${flags.out}`);
  else if (end.kind === "shard")
    console.error(`The shard's cases (${end.cases}) are finished in ${flags.out}`);
  else {
    printTable(end.run.table);
    console.error(`Wrote table.csv, leads.csv and a study of the synthetic ECGs to ${flags.out}`);
  }
}

export function addSimulateCommand(program: Command): void {
  program
    .command("simulate")
    .description("simulate a slab of tissue and its ECGs, and test the V-index on them")
    .addOption(
      new Option("--preset <name>", "the parameters to start from (default: quick)").choices(
        Object.keys(presets),
      ),
    )
    .option("--seed <n>", "the seed of the random numbers (default: 1)", seed)
    .option("--seeds <n>", "repeat with this many consecutive seeds in all", wholeNumber)
    .option("--parameters <file>", "a YAML file that changes any parameter, and lists runs to compare")
    .option("--rr <file>", "a table of RR intervals in ms (default: a synthetic series)")
    .addOption(new Option("--rr-from <recording>", "take the RR intervals from an ECG").conflicts("rr"))
    .option("--out <dir>", "the folder for the results; an interrupted run resumes there", "simulation")
    .option("--threads <n>", "the number of threads (default: one for each core)", wholeNumber)
    .addOption(
      new Option("--shard <i/n>", "only simulate every Nth case").argParser(shard).conflicts("merge"),
    )
    .option("--merge [n]", "merge the results of N shards, and list any missing shard", wholeNumber)
    .action(run);
}
