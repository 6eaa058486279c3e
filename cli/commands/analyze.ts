import { Option, type Command } from "commander";
import { locateStudy } from "../../loaders/study/locate.js";
import { RepolarError } from "../../src/core/errors.js";
import { shard, stageOptions, takesStudy, wholeNumber, type StageFlags } from "../options.js";
import { printSummary } from "../summary.js";

interface Flags extends StageFlags {
  out: string;
  shard?: ReturnType<typeof shard>;
  merge?: number;
}

export const mergeOption = (): Option =>
  new Option(
    "--merge <n>",
    "merge the results of N shards from the cache, and list any missing shard",
  ).argParser(wholeNumber);

async function analyze(location: string | undefined, flags: Flags): Promise<void> {
  const options = stageOptions(flags);
  const { readStudy } = await import("../../loaders/study/study.js");
  const study = await readStudy(await locateStudy(location, options.cache));
  if (flags.shard) {
    if (!options.cache)
      throw new RepolarError({
        cause: "A shard's results go to the cache",
        mend: "Name a shared folder with --cache.",
      });
    const { measureShard } = await import("../../loaders/analysis/shards.js");
    const count = await measureShard(study, flags.shard, options);
    console.error(`Shard ${flags.shard.index}/${flags.shard.count}: ${count} subjects are in the cache.`);
    return;
  }
  const { analyseStudy } = await import("../../loaders/analysis/analyse.js");
  const { writeResultFiles } = await import("../../loaders/results/result-files.js");
  const analysis = await analyseStudy(study, { ...options, mergeShards: flags.merge });
  const files = writeResultFiles(analysis, flags.out);
  printSummary(analysis);
  console.error(`Wrote ${files.join(", ")} to ${flags.out}`);
}

export function addAnalyzeCommand(program: Command): void {
  takesStudy(program.command("analyze").alias("analyse"))
    .description("measure a study and write its result files")
    .option("--out <dir>", "the folder for the result files", "results")
    .addOption(
      new Option("--shard <i/n>", "only measure every Nth subject into the cache")
        .argParser(shard)
        .conflicts("merge"),
    )
    .addOption(mergeOption())
    .action(analyze);
}
