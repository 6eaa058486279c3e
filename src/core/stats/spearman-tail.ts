import { logFactorial, normalTail } from "./distributions.js";
import { totalOverRuns } from "./ranks.js";
import { ascending, totalOf } from "./samples.js";

/** The most steps that the exact tail may take, which keeps it to a fraction of a second. */
const budget = 4e6;

/**
 * The share of the orderings of n ranks whose sum of squared rank differences is at most `limit`. The count is
 * built up place by place over the sets of ranks used, and drops every start that cannot end within the limit.
 */
function exactTail(limit: number, n: number): number | undefined {
  // A set is named by its ranks in rising order. `counts[k]` are its orderings that cost 2k more than that one.
  let starts = new Map<string, Float64Array>([["", Float64Array.of(1)]]);
  let work = 0;
  for (let place = 0; place < n; place++) {
    const next = new Map<string, Float64Array>();
    for (const [name, counts] of starts) {
      const used = Array.from(name, (letter) => letter.charCodeAt(0));
      const usedCost = totalOf(used, (rank, at) => (rank - at) ** 2);
      let below = 0;
      const free = Array.from({ length: n }, (_, rank) => rank).filter(
        (rank) => !name.includes(String.fromCharCode(rank)),
      );
      let freeCost = totalOf(free, (rank, at) => (rank - place - at) ** 2);
      for (const [at, rank] of free.entries()) {
        // What the cheapest ending costs when this rank takes the place and the lower free ranks move up.
        if (at > 0) freeCost += 2 * at * (rank - free[at - 1]);
        if (usedCost + freeCost > limit) break;
        while (used[below] < rank) below++;
        const extra = totalOf(used.slice(below), (higher) => higher - rank);
        const grown = name.slice(0, below) + String.fromCharCode(rank) + name.slice(below);
        const room = Math.floor((limit - usedCost - freeCost) / 2) + 1;
        const sums = next.get(grown) ?? new Float64Array(room + extra);
        for (let k = 0; k < Math.min(room, counts.length); k++) sums[k + extra] += counts[k];
        next.set(grown, sums);
        work += room / 8 + n;
      }
      if (work > budget) return undefined;
    }
    starts = next;
  }
  const [counts] = starts.values();
  let orderings = 1;
  for (let factor = 2; factor <= n; factor++) orderings *= factor;
  return counts.reduce((total, count) => total + count) / orderings;
}

/** Best and Roberts' Edgeworth series, as in R. Far in the tail it is too small, and then negative. */
function seriesTail(s: number, n: number): number {
  const z = (1 - (6 * (s + 1)) / (n ** 3 - n)) * Math.sqrt(n - 1);
  const [b, y] = [1 / n, z * z];
  const highOrders = 0.0879 + 0.0151 * b - y * (0.0072 - 0.0831 * b + y * b * (0.0131 - 0.00046 * y));
  const series =
    0.2274 + b * (0.2531 + 0.1745 * b) + y * (-0.0758 + b * (0.1033 + 0.3932 * b) - y * b * highOrders);
  return normalTail(z) + z * b * series * Math.exp(-y / 2);
}

/** P(S ≤ s) for untied ranks: exact up to n = 9 as in R, and beyond that wherever the series is poor. */
export function spearmanTail(
  s: number,
  n: number,
  wantsExact = false,
): { share: number; exact: boolean } | undefined {
  if (n > 1290) return undefined;
  const series = seriesTail(s, n);
  // Beyond this the count would only run into its budget, or n! overflow.
  const isInReach = n <= 16 || (s <= 200 && n <= 170);
  const share = n <= 9 || ((wantsExact || series < 0.005) && isInReach) ? exactTail(s, n) : undefined;
  if (share !== undefined) return { share, exact: true };
  return series > 0 ? { share: series, exact: false } : undefined;
}

/** The chance that a random pairing of these ranks gives the same pairs. No exact p-value can be less. */
export function chanceOfPairing(first: number[], second: number[]): number {
  const logOrderings = (values: number[]): number => totalOverRuns(ascending(values), logFactorial);
  const pairs = first.map((rank, row) => 2 * rank * (2 * first.length + 1) + 2 * second[row]);
  return Math.exp(
    logOrderings(first) + logOrderings(second) - logOrderings(pairs) - logFactorial(first.length),
  );
}
