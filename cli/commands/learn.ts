import { existsSync } from "node:fs";
import { join } from "node:path";
import { Option, type Command } from "commander";
import type { Lesson } from "../../loaders/learn/index.js";
import { locateStudy } from "../../loaders/study/locate.js";
import { RepolarError } from "../../src/core/errors.js";
import { plural } from "../../src/core/text.js";
import { stageOptions, warn, wholeNumber } from "../options.js";

interface Flags {
  out: string;
  sites: number;
  layout?: string;
  force?: boolean;
}

async function printScores({ scores, subjectCount }: Lesson): Promise<void> {
  if (subjectCount < 2) return warn("with one subject, none is left to test the matrix on.");
  const { median, min } = await import("simple-statistics");
  const cell = (values: number[]): string => `${median(values).toFixed(3)} (${min(values).toFixed(3)})`;
  console.error("Median (and worst) correlation with the full map, in subjects not used for learning:");
  console.error(`${"".padEnd(6)}${"learned".padEnd(16)}same sites, no matrix`);
  const intervals = { qrs: "QRS", stt: "ST-T", qrst: "QRST" } as const;
  for (const key of ["qrs", "stt", "qrst"] as const) {
    console.error(
      `${intervals[key].padEnd(6)}${cell(scores.learned[key]).padEnd(16)}${cell(scores.untrained[key])}`,
    );
  }
}

async function learn(location: string, flags: Flags): Promise<void> {
  const { learnFromStudy, leadSystemFiles, writeLeadSystem } = await import("../../loaders/learn/index.js");
  const { readLayout } = await import("../../loaders/formats/index.js");
  const { readStudy } = await import("../../loaders/study/study.js");
  const paths = Object.values(leadSystemFiles).map((name) => join(flags.out, name));
  // A study's own layout often has this very name.
  const taken = flags.force ? undefined : paths.find((path) => existsSync(path));
  if (taken)
    throw new RepolarError({
      file: taken,
      cause: "it exists already",
      mend: "Name another folder, or add --force.",
    });

  const options = stageOptions({ cache: false });
  const study = await readStudy(await locateStudy(location, options.cache));
  const displayName = flags.layout;
  const sites = displayName
    ? { layout: await readLayout(displayName, { displayName }), displayName }
    : flags.sites;
  const lesson = await learnFromStudy(study, {
    sites,
    onProgress: options.onProgress,
    onSkip: (id, reason) => warn(`${id} is left out: ${reason}`),
  });
  writeLeadSystem(lesson, flags.out);
  const who = plural(lesson.subjectCount, study.synthetic ? "synthetic subject" : "subject");
  console.error(`Learned ${lesson.layout.length} leads from ${who}.`);
  await printScores(lesson);
  console.error(
    `Wrote ${paths.join(" and ")}. A study names them as recordings.layout and recordings.transfer.`,
  );
}

export function addLearnCommand(program: Command): void {
  program
    .command("learn")
    .description("learn a limited lead system and its transfer matrix from recordings with many electrodes")
    .argument("<study>", "a study whose recordings have a layout and many electrodes")
    .requiredOption("--out <dir>", "the folder for layout.csv and transfer.csv")
    .addOption(
      new Option("--sites <n>", "how many sites to choose")
        .argParser(wholeNumber)
        .default(24)
        .conflicts("layout"),
    )
    .option("--layout <file>", "learn the matrix for these electrodes instead of choosing sites")
    .option("--force", "replace the files if they exist")
    .action(learn);
}
