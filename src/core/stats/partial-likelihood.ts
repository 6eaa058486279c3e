import { dot } from "../dot.js";
import type { Exit } from "./follow-up.js";
import { zeroMatrix, zeros, type Likelihood } from "./likelihood.js";
import { countBelow } from "./ranks.js";
import { ascending, largestMagnitude, totalOf } from "./samples.js";

/** The predictors row by row, and the distinct times of each stratum. */
export interface RiskModel {
  rows: number[][];
  strata: Exit[][];
  ties: "efron" | "breslow";
}

/** The weight of some rows, and the weighted mean and scatter of their predictors. */
interface Pool {
  weight: number;
  mean: number[];
  scatter: number[][];
}

function emptyPool(size: number): Pool {
  return { weight: 0, mean: zeros(size), scatter: zeroMatrix(size) };
}

/** Updates about the running mean, since sums of squares lose every digit when one row holds nearly all weight. */
function addTo(pool: Pool, row: number[], weight: number): void {
  if (weight === 0) return;
  const { mean, scatter } = pool;
  const total = pool.weight + weight;
  const share = (weight * pool.weight) / total;
  for (let i = 0; i < row.length; i++) {
    for (let j = 0; j < row.length; j++) scatter[i][j] += share * ((row[i] - mean[i]) * (row[j] - mean[j]));
  }
  for (let j = 0; j < row.length; j++) mean[j] += ((row[j] - mean[j]) * weight) / total;
  pool.weight = total;
}

/** Makes `sum` the `pool` with a share of the `other`. It may be that `pool` itself, but not the `other`. */
function join(sum: Pool, pool: Pool, other: Pool, share: number): Pool {
  sum.weight = pool.weight;
  for (let i = 0; i < sum.mean.length; i++) {
    sum.mean[i] = pool.mean[i];
    for (let j = 0; j < sum.mean.length; j++)
      sum.scatter[i][j] = pool.scatter[i][j] + share * other.scatter[i][j];
  }
  addTo(sum, other.mean, share * other.weight);
  return sum;
}

/** What the events at one time add to the partial likelihood, and the predictors that the model expects of them. */
export interface EventTerm extends Likelihood {
  exit: Exit;
  expected: number[];
}

/** The terms of Cox's partial likelihood, from the last event of each stratum to its first. Each overwrites the one before. */
export function* eventTerms({ rows, strata, ties }: RiskModel, coefficients: number[]): Generator<EventTerm> {
  const size = coefficients.length;
  const risks = rows.map((row) => dot(row, coefficients));
  const [empty, failed, atRisk] = [emptyPool(size), emptyPool(size), emptyPool(size)];
  const [score, information, expected] = [zeros(size), zeroMatrix(size), zeros(size)];
  const isEvent = new Uint8Array(rows.length);
  for (const exits of strata) {
    // Weights are relative to the highest risk in the set, so that none overflows.
    let [pool, highest] = [emptyPool(size), -Infinity];
    for (const exit of exits.toReversed()) {
      const top = exit.rows.reduce((most, row) => Math.max(most, risks[row]), highest);
      if (top > highest) [pool, highest] = [join(emptyPool(size), empty, pool, Math.exp(highest - top)), top];
      const { events } = exit;
      for (const row of events) isEvent[row] = 1;
      for (const row of exit.rows) if (!isEvent[row]) addTo(pool, rows[row], Math.exp(risks[row] - top));
      if (events.length === 0) continue;
      join(failed, empty, empty, 0);
      for (const row of events) addTo(failed, rows[row], Math.exp(risks[row] - top));
      for (let i = 0; i < size; i++) {
        score[i] = expected[i] = 0;
        for (let j = 0; j < size; j++) information[i][j] = 0;
      }
      let value = 0;
      for (let place = 0; place < events.length; place++) {
        const row = events[place];
        const { weight, mean, scatter } = join(
          atRisk,
          pool,
          failed,
          ties === "efron" ? 1 - place / events.length : 1,
        );
        value += risks[row] - top - Math.log(weight);
        for (let i = 0; i < size; i++) {
          score[i] += rows[row][i] - mean[i];
          expected[i] += mean[i] / events.length;
          for (let j = 0; j < size; j++) information[i][j] += scatter[i][j] / weight;
        }
      }
      join(pool, pool, failed, 1);
      yield { exit, value, score, information, expected };
    }
  }
}

export function partialLikelihood(model: RiskModel, coefficients: number[]): Likelihood {
  const total = { value: 0, score: zeros(coefficients.length), information: zeroMatrix(coefficients.length) };
  for (const { value, score, information } of eventTerms(model, coefficients)) {
    total.value += value;
    score.forEach((part, i) => (total.score[i] += part));
    information.forEach((row, i) => row.forEach((part, j) => (total.information[i][j] += part)));
  }
  return total;
}

/** Whether every event befalls a row with the highest score among those at risk: then the likelihood is monotone. */
export function ordersEvents(strata: Exit[][], scores: number[], tolerance = 0): boolean {
  const slack = tolerance * largestMagnitude(scores);
  return (
    scores.some((score) => score !== 0) &&
    strata.every((exits) => {
      let highest = -Infinity;
      return exits.toReversed().every(({ rows, events }) => {
        highest = rows.reduce((most, row) => Math.max(most, scores[row]), highest);
        return events.every((row) => scores[row] >= highest - slack);
      });
    })
  );
}

/** Harrell's C: of the pairs whose order of events is known, the share that the scores put in that order. */
export function concordance(strata: Exit[][], scores: number[]): number | undefined {
  let [agreeing, pairs] = [0, 0];
  for (const exits of strata) {
    const sorted = ascending(exits.flatMap(({ rows }) => rows).map((row) => scores[row]));
    const rankOf = (row: number): number => countBelow(sorted, scores[row]) + 1;
    // A Fenwick tree counts the rows that outlast the event, by the rank of their score.
    const tree = zeros(sorted.length + 1);
    const add = (row: number): void => {
      for (let at = rankOf(row); at < tree.length; at += at & -at) tree[at]++;
    };
    const upTo = (rank: number): number => (rank > 0 ? tree[rank] + upTo(rank & (rank - 1)) : 0);
    for (const { rows, events, atRisk } of exits.toReversed()) {
      if (events.length === 0) {
        rows.forEach(add);
        continue;
      }
      const failing = new Set(events);
      rows.filter((row) => !failing.has(row)).forEach(add);
      agreeing += totalOf(events, (row) => upTo(rankOf(row) - 1) + upTo(rankOf(row))) / 2;
      pairs += events.length * (atRisk - events.length);
      events.forEach(add);
    }
  }
  return pairs > 0 ? agreeing / pairs : undefined;
}
