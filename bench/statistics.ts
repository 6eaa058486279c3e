// npx tsx bench/statistics.ts         the cost of each function at 20,000 subjects, beside one sort
// npx tsx bench/statistics.ts levels  how often tests reject a true null, and intervals miss, in synthetic data
import { createRandom } from "../src/core/random.js";
import { normalTail, tTwoSided } from "../src/core/stats/distributions.js";
import * as stats from "../src/core/stats/index.js";

const random = createRandom(1);
const [a, b, c] = [0, 0.2, 1].map((mean) => Array.from({ length: 20_000 }, () => random.normal(mean)));
const table = [
  [2100, 1950, 2000, 3020, 900],
  [2000, 2050, 1980, 3100, 900],
];

function cpuMs(job: () => unknown): number {
  job();
  const start = process.cpuUsage();
  for (let run = 0; run < 5; run++) job();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 5000;
}

const isCase = a.map((value) => value + random.normal() > 1);
const time = a.map((value) => Math.ceil(-365 * Math.log(1 - random.uniform()) * Math.exp(-value)));
const person = a.map((_, row) => row >> 2);
const repeated = a.map((value, row) => b[row] + c[person[row]] + value * b[person[row]]);

/** Maps of 150 points, in which neighbours are alike. */
function drawMaps(count: number, scale = 1, shape = (value: number) => value): number[][] {
  return Array.from({ length: count }, () => {
    let value = random.normal();
    return Array.from(
      { length: 150 },
      () => scale * shape((value = 0.9 * value + Math.sqrt(0.19) * random.normal())),
    );
  });
}

const maps = [drawMaps(200), drawMaps(200)];
const manyMaps = [0, 1].map(() => drawMaps(10_000).map((map) => Float64Array.from(map)));

const jobs: Record<string, () => unknown> = {
  "sort (baseline)": () => a.toSorted((x, y) => x - y),
  tTest: () => stats.tTest(a, b),
  mannWhitney: () => stats.mannWhitney(a, b),
  wilcoxonSignedRank: () => stats.wilcoxonSignedRank(a, b),
  shapiroWilk: () => stats.shapiroWilk(a),
  spearman: () => stats.spearman(a, b),
  kruskalWallis: () => stats.kruskalWallis([a, b, c]),
  "linearRegression, robust band": () => stats.linearRegression(a, b, { robust: true, band: true }),
  multipleRegression: () => stats.multipleRegression(a, { b, c }, { robust: true }),
  rocCurve: () => stats.rocCurve(a, b, { curve: true }),
  "fisherExact, 2 × 5": () => stats.fisherExact(table),
  logisticRegression: () => stats.logisticRegression(isCase, { a, b, c }),
  coxRegression: () => stats.coxRegression(time, isCase, { a, b, c }),
  logRankTest: () =>
    stats.logRankTest(
      time,
      isCase,
      b.map((value) => value > 0),
    ),
  "mixedRegression, 5,000 people": () => stats.mixedRegression(repeated, { a }, person),
  bestCutoff: () => stats.bestCutoff(c, a),
  "compareMaps, 400 maps": () => stats.compareMaps(maps[0], maps[1]),
  "compareMaps, 20,000 maps": () => stats.compareMaps(manyMaps[0], manyMaps[1]),
};

const draws = (n: number, mean = 0): number[] => Array.from({ length: n }, () => random.normal(mean));

function rejects(result: stats.StatisticalResult): boolean {
  if (!result.ok) throw new Error(result.reason);
  return result.p <= 0.05;
}

function mapsDiffer(first: number[][], second: number[][], paired = false): boolean {
  return rejects(stats.compareMaps(first, second, { paired, resamples: 199, seed: random.integer(1e9) }));
}

function slopeIsFound(dfMethod: stats.MixedOptions["dfMethod"], randomSlope = true): boolean {
  const [x, intercepts, slopes] = [draws(80), draws(10), draws(10)];
  const y = x.map((value, row) => intercepts[row % 10] + slopes[row % 10] * value + random.normal());
  return rejects(
    stats.mixedRegression(
      y,
      { x },
      x.map((_, row) => row % 10),
      { dfMethod, randomSlope },
    ),
  );
}

function missesSensitivity(): boolean {
  const found = stats.bestCutoff(draws(40, 1), draws(40), { repeats: 5 });
  if (!found.ok) throw new Error(found.reason);
  const [truth, [low, high]] = [normalTail(found.estimate - 1), found.sensitivity.interval];
  return truth < low || truth > high;
}

const trials: Record<string, () => boolean> = {
  "maps, 15 and 15, with no adjustment": () => {
    const groups = [drawMaps(15), drawMaps(15)];
    const found = stats.compareMaps(groups[0], groups[1], { resamples: 1 });
    return found.ok && tTwoSided(found.statistic ?? 0, 28) <= 0.05;
  },
  "maps, 15 and 15": () => mapsDiffer(drawMaps(15), drawMaps(15)),
  "maps, 8 and 30, skewed": () => mapsDiffer(drawMaps(8, 1, Math.exp), drawMaps(30, 1, Math.exp)),
  "maps, 300 and 900, skewed, of which a draw is relabelled": () =>
    mapsDiffer(drawMaps(300, 1, Math.exp), drawMaps(900, 1, Math.exp)),
  "maps, 12 pairs": () => mapsDiffer(drawMaps(12), drawMaps(12), true),
  "maps, 15 and 15, the other points when 30 differ": () => {
    const shifted = drawMaps(15).map((map) => map.map((value, point) => value + (point < 30 ? 2 : 0)));
    const found = stats.compareMaps(shifted, drawMaps(15), { resamples: 199, seed: random.integer(1e9) });
    return found.ok && found.points.slice(30).some(({ significant }) => significant);
  },
  "maps, 15 and 15, SDs 2 and 1": () => mapsDiffer(drawMaps(15, 2), drawMaps(15)),
  "maps, 8 and 30, SDs 2 and 1": () => mapsDiffer(drawMaps(8, 2), drawMaps(30)),
  "the same, and no caution is given": () => {
    const found = stats.compareMaps(drawMaps(8, 2), drawMaps(30), {
      resamples: 199,
      seed: random.integer(1e9),
    });
    return found.ok && found.p <= 0.05 && found.brokenAssumptions.length === 0;
  },
  "mixed model, 10 people of 8 rows": () => slopeIsFound("satterthwaite"),
  "the same with nlme's degrees of freedom": () => slopeIsFound("nlme"),
  "the same without the random slope": () => slopeIsFound("satterthwaite", false),
  "interval of a cut-off's sensitivity, 40 and 40": missesSensitivity,
};

if (process.argv[2] === "levels") {
  const runs = 2000;
  for (const [name, trial] of Object.entries(trials))
    console.log(
      `${((100 * Array.from({ length: runs }, trial).filter(Boolean).length) / runs).toFixed(1)}%  ${name}`,
    );
} else {
  const costs = Object.entries(jobs).map(([name, job]) => ({ name, ms: cpuMs(job) }));
  console.table(
    costs.map(({ name, ms }) => ({ name, "CPU ms": Math.round(ms), sorts: Math.round(ms / costs[0].ms) })),
  );
}
