import { Argument, InvalidArgumentError, Option, type Command } from "commander";
import type { datasets } from "../../loaders/fetch/datasets.js";
import type { Subset } from "../../loaders/fetch/fetch-study.js";
import { warn, wholeNumber } from "../options.js";
import { createProgress } from "../progress.js";
import { nextStep } from "./init.js";

interface Flags extends Subset {
  out?: string;
  all?: boolean;
  baseUrl: string;
}

const defaultLimit = 100;

function ageRange(text: string): [number, number] {
  const [, from, to] = (/^(\d+)-(\d+)$/.exec(text) ?? []).map(Number);
  if (from <= to) return [from, to];
  throw new InvalidArgumentError("Give two ages, such as 18-25.");
}

function webAddress(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError("Give an address that starts with http:// or https://.");
}

async function fetchDataset(
  name: keyof typeof datasets,
  { out = name, all, ...flags }: Flags,
): Promise<void> {
  const { fetchStudy } = await import("../../loaders/fetch/fetch-study.js");
  const progress = createProgress("Downloading files");
  const limit = flags.limit ?? (all || flags.ids ? undefined : defaultLimit);
  console.error(`Reading the index of ${name}`);
  const { subjectCount, credit, licence, kept } = await fetchStudy(name, out, {
    ...flags,
    limit,
    onProgress: progress.update,
    onWait: (seconds) => warn(`The server asks for a pause of ${seconds} s.`),
  }).finally(progress.stop);
  console.error(`${subjectCount} recordings are in ${out}, with their checksums verified.`);
  if (subjectCount === limit && !flags.limit) console.error("There may be more: use --limit or --all.");
  for (const file of kept)
    warn(
      `${file} was there already and was left as it is. To get one for this subset, delete it and fetch again.`,
    );
  console.error(`Licence: ${licence}. Cite: ${credit}\n${nextStep(out)}`);
}

export function addFetchCommand(program: Command): void {
  program
    .command("fetch")
    .description("download public ECGs from PhysioNet as a ready study")
    .addArgument(new Argument("<database>").choices(["ptb-xl", "ludb", "ptb", "chapman"]))
    .option("--out <dir>", "the folder for the study (default: the database's name)")
    .option("--limit <n>", `the maximum number of subjects (default: ${defaultLimit})`, wholeNumber)
    .addOption(new Option("--all", "take every subject that matches").conflicts("limit"))
    .option("--ages <from-to>", "only these ages, such as 18-25", ageRange)
    .option("--normal", "only ECGs that the database calls normal or healthy")
    .option("--ids <list>", "only these ids, with commas between them", (text) => [
      ...new Set(text.split(",").map((id) => id.trim())),
    ])
    .option(
      "--base-url <url>",
      "the folder that holds the databases",
      webAddress,
      "https://physionet.org/files",
    )
    .action(fetchDataset);
}
