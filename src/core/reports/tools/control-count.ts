import type { AnalysisSettings } from "../../settings.js";
import type { MeasuredSubject } from "../../cohort/subject.js";
import { pairTable } from "../../indices/vulnerability/pair-table.js";
import { createRandom } from "../../random.js";
import { unavailable, type Result } from "../../result.js";
import { meanOf } from "../../stats/samples.js";

/** What subjects can expect against so many controls drawn at random, given an acceptable one among them. */
export interface ControlCountPoint {
  controls: number;
  /** In mV·ms. */
  viMin: number;
  viMean: number;
  /** The chance that none is acceptable. */
  withoutIndex: number;
}

export interface ControlCountCurve {
  /** The subjects scored, and the pool from which their controls come. */
  tests: number;
  pool: number;
  /** Whether either is a seeded draw from a larger cohort. */
  sampled: boolean;
  points: ControlCountPoint[];
}

const mostPairs = 200_200;
const mostInPool = 1001;
/** With the group size of the age paper (28 others) and the cohort of the RR paper (105 others). */
const usualCounts = [1, 2, 3, 5, 7, 10, 15, 20, 28, 40, 60, 105, 150, 250, 500];

/** The chance that a draw of so many `controls` among the `others` has none of the sorted `vi`, and Σ chance × least. */
function leastOfDraw(
  vi: Float64Array,
  controls: number,
  others: number,
): { expected: number; missed: number } {
  let expected = 0;
  // The chance that the draw holds none of the better controls, from the best down.
  let missed = 1;
  for (let rank = 0; rank < vi.length && missed > 1e-17; rank++) {
    const chance = (missed * controls) / (others - rank);
    expected += chance * vi[rank];
    missed -= chance;
  }
  return { expected, missed };
}

/** The least and the mean index against each number of controls: exact averages over every possible draw. */
export function controlCountCurve(
  subjects: MeasuredSubject[],
  { alpha, seed }: Pick<AnalysisSettings, "alpha" | "seed">,
): Result<ControlCountCurve> {
  if (subjects.length < 3) return unavailable("it needs at least 3 subjects who are controls");
  const pool = createRandom(seed, 2).shuffled(subjects).slice(0, mostInPool);
  const tests = pool.slice(0, Math.floor(mostPairs / pool.length));
  const rows = pairTable(tests, pool, alpha).filter(({ vi }) => vi.length > 0);
  if (rows.length === 0) return unavailable("no comparison is acceptable");
  const means = rows.map(({ vi }) => meanOf(vi));
  const others = pool.length - 1;

  const points = [...usualCounts.filter((count) => count < others), others].map((controls) => {
    let [least, mean, withIndex] = [0, 0, 0];
    rows.forEach(({ vi }, test) => {
      const { expected, missed } = leastOfDraw(vi, controls, others);
      least += expected;
      withIndex += 1 - missed;
      mean += (1 - missed) * means[test];
    });
    const withoutIndex = Math.max(0, 1 - withIndex / tests.length);
    return { controls, viMin: least / withIndex, viMean: mean / withIndex, withoutIndex };
  });
  return {
    ok: true,
    tests: tests.length,
    pool: pool.length,
    sampled: tests.length < subjects.length,
    points,
  };
}
