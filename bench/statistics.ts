// The cost of each test at 20,000 subjects, beside one sort of as many values: npx tsx bench/statistics.ts
import { createRandom } from "../src/core/random.js";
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
};
const costs = Object.entries(jobs).map(([name, job]) => ({ name, ms: cpuMs(job) }));
console.table(
  costs.map(({ name, ms }) => ({ name, "CPU ms": Math.round(ms), sorts: Math.round(ms / costs[0].ms) })),
);
