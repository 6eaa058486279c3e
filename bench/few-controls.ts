// How the vulnerability indices of real healthy people depend on their count of acceptable controls.
//   npx tsx bench/few-controls.ts STUDY
import { median } from "simple-statistics";
import { hasFewControls } from "../src/core/cohort/few-controls.js";
import { vulnerabilityIndices } from "../src/core/indices/vulnerability/index.js";
import { createRandom } from "../src/core/random.js";
import { fixed } from "../src/core/text.js";
import { printTable } from "./marks/report.js";
import { percentOf, studyControls } from "./vulnerability-trials.js";

const normals = await studyControls(process.argv[2]);
const random = createRandom(1);
const sizes = [5, 10, 30, 100];
const counts = [
  [1, 1],
  [2, 2],
  [3, 3],
  [4, 4],
  [5, 6],
  [7, 9],
  [10, 19],
  [20, 99],
];

/** The subjects of many random studies of one size, each with its indices over its study's median. */
function drawStudies(size: number) {
  return Array.from({ length: 30_000 / size }).flatMap(() => {
    const indices = vulnerabilityIndices(random.shuffled(normals).slice(0, size));
    const usual = (name: "viMin" | "viMean") => median(indices.flatMap((own) => own[name] ?? []));
    const [usualMin, usualMean] = [usual("viMin"), usual("viMean")];
    return indices.map(({ acceptable, viMin = NaN, viMean = NaN }) => ({
      acceptable,
      viMin,
      min: viMin / usualMin,
      mean: viMean / usualMean,
      isFlagged: hasFewControls(acceptable, size - 1),
    }));
  });
}

const studies = sizes.map(drawStudies);
const middle = (values: number[]): string => (values.length < 30 ? "" : fixed(median(values), 1));
const columns = sizes.map((size) => `${size} subjects`);
console.log(`${normals.length} controls`);
for (const index of ["min", "mean"] as const) {
  printTable(
    `Median of vi_${index} over its study's median`,
    ["acceptable controls", ...columns],
    counts.map(([from, to]) => [
      from === to ? from : `${from} to ${to}`,
      ...studies.map((all) =>
        middle(
          all.filter(({ acceptable }) => acceptable >= from && acceptable <= to).map((own) => own[index]),
        ),
      ),
    ]),
  );
}

type Drawn = (typeof studies)[number];
const withIndex = (all: Drawn): Drawn => all.filter(({ acceptable }) => acceptable > 0);
const outlying = (all: Drawn): string =>
  withIndex(all).length > 0 ? percentOf(withIndex(all), ({ min }) => min > 2) : "";
const summaries: Record<string, (all: Drawn) => string> = {
  "median vi_min (mV·ms)": (all) => middle(withIndex(all).map(({ viMin }) => viMin)),
  flagged: (all) => percentOf(all, ({ isFlagged }) => isFlagged),
  "vi_min over twice the median, if flagged": (all) => outlying(all.filter(({ isFlagged }) => isFlagged)),
  "the same, if not flagged": (all) => outlying(all.filter(({ isFlagged }) => !isFlagged)),
};
printTable(
  "The rule",
  ["", ...columns],
  Object.entries(summaries).map(([name, summarise]) => [name, ...studies.map(summarise)]),
);
