import { formatP } from "./format.js";
import { badOption, isList, withOptions } from "./options.js";
import { countPairs, rankP } from "./rank-tests.js";
import { countBelow } from "./ranks.js";
import { relabelGroups, relabelPairs, summariseExactly, type Contrast } from "./relabel-maps.js";
import { around, directionOf, refuse, runTest, tooExtreme } from "./result.js";
import type { Interval, LevelOption, Refusal, StatisticalResult, Tally } from "./result.js";
import { ascending, isMissing, largestMagnitude, readGroups, totalOf, type Sample } from "./samples.js";

/** A map for each person, all on the same points. A map that is absent or lacks a value is missing. */
export type MapGroup = ArrayLike<Sample | null | undefined>;

export interface MapComparisonOptions extends LevelOption {
  /** True pairs the maps of the two groups by their place. Default false. */
  paired?: boolean;
  /** The points' names. Default "1", "2" and so on. */
  names?: ArrayLike<string>;
  /** Default 1999. */
  resamples?: number;
  /** Default 1. */
  seed?: number;
}

export interface MapPoint {
  name: string;
  /** The first group's mean minus the second's. */
  difference: number;
  /** The intervals of all points hold together at the level. Absent where there are too few relabellings. */
  interval?: Interval;
  /** Absent where the values are constant within each group. */
  t?: number;
  /** Adjusted for all the points. */
  p: number;
  /** Whether p is at most 1 − level. */
  significant: boolean;
}

export interface MapComparisonDetails {
  points: MapPoint[];
  /** A point is significant where |t| is above this. */
  criticalT?: number;
  resamples: number;
}

function isBounded(map: Float64Array, limit: number): boolean {
  for (let point = 0; point < map.length; point++) if (!(Math.abs(map[point]) <= limit)) return false;
  return true;
}

function readMap(map: Sample): { size: number; whole?: Float64Array; fault?: Refusal } {
  // A cohort's own maps need no copy.
  if (map instanceof Float64Array && isBounded(map, Number.MAX_VALUE))
    return { size: map.length, whole: map };
  const { n, missing, fault, groups } = readGroups([map]);
  return { size: n + missing, fault, whole: missing === 0 ? Float64Array.from(groups[0]) : undefined };
}

function readMaps(given: MapGroup[], paired: boolean): Tally & { groups: Float64Array[][] } {
  const invalid = (reason: string) => ({ n: 0, missing: 0, fault: refuse("invalid", reason), groups: [] });
  if (!given.every(isList)) return invalid("a group is not an array of maps");
  if (paired && given[0].length !== given[1].length)
    return invalid("paired groups must have the same number of maps");
  const read = given.map((maps) =>
    Array.from(maps, (map) => (isMissing(map) ? undefined : readMap(map as Sample))),
  );
  const present = read[0].concat(read[1]).filter((map) => map !== undefined);
  const fault = present.find((map) => map.fault)?.fault;
  if (fault) return invalid(`in a map, ${fault.reason}`);
  const sizes = new Set(present.map(({ size }) => size));
  if (sizes.size > 1 || sizes.has(0))
    return invalid(`the maps must have the same points, but have ${[...sizes].join(" and ")}`);
  const groups = read.map((maps, group) =>
    maps
      .map((map, at) => (!paired || read[1 - group][at]?.whole ? map?.whole : undefined))
      .filter((map) => map !== undefined),
  );
  const counted = paired ? [0] : [0, 1];
  const n = totalOf(counted, (group) => groups[group].length);
  return { n, missing: totalOf(counted, (group) => given[group].length) - n, groups };
}

const sizeAt = ({ differences, errors }: Contrast, at: number): number =>
  differences[at] === 0 ? 0 : Math.abs(differences[at]) / errors[at];

function largestSize(contrast: Contrast): number {
  let largest = 0;
  for (let at = 0; at < contrast.errors.length; at++) largest = Math.max(largest, sizeAt(contrast, at));
  return largest;
}

/** Relabelling mixes the groups' spreads, so it holds its level for the means only if those are alike. */
function checkSpread(groups: Float64Array[][]): string[] {
  const summaries = groups.map(summariseExactly);
  const scales = summaries[0].sd.map((sd, point) => Math.hypot(sd, summaries[1].sd[point]) || 1);
  const [first, second] = groups.map((maps, group) => {
    const { mean, n } = summaries[group];
    return maps.map((map) => {
      let squares = 0;
      for (let point = 0; point < map.length; point++)
        squares += ((map[point] - mean[point]) / scales[point]) ** 2;
      return Math.sqrt((squares * n) / (n - 1));
    });
  });
  const counted = countPairs(first, second);
  const p = "code" in counted ? 1 : rankP(counted);
  return p < 0.05
    ? [`the groups differ in spread (${formatP(p)}), which alone can make a point significant`]
    : [];
}

/**
 * Compares two groups' maps point by point, and holds the chance of any false finding at 1 − level: each |t| is set
 * against the largest |t| of the map under each relabelling (Westfall and Young's single-step method). The
 * estimate and p are those of the point with the largest |t|, and that p is the test of the whole map.
 */
export function compareMaps(
  a: MapGroup,
  b: MapGroup,
  options?: MapComparisonOptions,
): StatisticalResult<MapComparisonDetails> {
  return withOptions(
    options,
    ["level", "paired", "names", "resamples", "seed"],
    ({ paired = false, resamples = 1999, seed = 1, ...read }) => {
      const data = readMaps([a, b], paired);
      const method = `${paired ? "Paired permutation" : "Permutation"} test of maps (largest |t|)`;
      return runTest<MapComparisonDetails>(method, { ...data, level: read.level }, (level) => {
        const { groups } = data;
        if (groups.some((maps) => maps.length < 2))
          return refuse("too-few", "each group needs at least 2 whole maps");
        if (groups.some((maps) => maps.some((map) => !isBounded(map, 1e140)))) return tooExtreme;
        const names = read.names
          ? Array.from(read.names, String)
          : Array.from(groups[0][0], (_, at) => String(at + 1));
        if (names.length !== groups[0][0].length)
          throw badOption(
            "The number of names",
            names.length,
            `one for each of the ${groups[0][0].length} points`,
          );
        const { observed, others, exhaustive, drawnMaps } = (paired ? relabelPairs : relabelGroups)(
          groups,
          resamples,
          seed,
        );
        if (observed.errors.every((error) => error === 0))
          return refuse(
            "constant",
            paired ? "all maps change alike" : "the maps are the same within each group",
          );
        const sizes = names.map((_, at) => sizeAt(observed, at));
        const drawn = Array.from(others, largestSize);
        // Among random relabellings the observed one counts as one more.
        const own = exhaustive ? 0 : 1;
        const maxima = ascending(drawn);
        const allowed = Math.floor((1 - level) * (drawn.length + own) + 1e-9) - own;
        const criticalT = maxima[drawn.length - 1 - allowed] ?? Infinity;
        const points = names.map((name, at): MapPoint => {
          const [difference, error] = [observed.differences[at], observed.errors[at]];
          // Sums taken in another order differ in their last digits, and must still tie.
          const reaching = drawn.length - countBelow(maxima, sizes[at] * (1 - 1e-9));
          return {
            name,
            difference,
            ...(error > 0 && criticalT < Infinity && { interval: around(difference, criticalT * error) }),
            ...(error > 0 && { t: difference / error }),
            p: (reaching + own) / (drawn.length + own),
            significant: reaching <= allowed,
          };
        });
        const { name, difference, interval, t, p } = points[sizes.indexOf(largestMagnitude(sizes))];
        const mirrors = exhaustive && groups[0].length === groups[1].length ? 2 : 1;
        return {
          estimand: `${paired ? "mean difference" : "difference in means"} at the clearest point (${name})`,
          estimate: difference,
          ...(interval && { interval }),
          ...(t !== undefined && { statisticName: "t", statistic: t }),
          p,
          direction: directionOf(difference),
          brokenAssumptions: [
            ...(allowed + own < mirrors
              ? ["there are too few relabellings for any point to be significant"]
              : []),
            ...(paired ? [] : checkSpread(groups)),
          ],
          notes: [
            `${points.filter(({ significant }) => significant).length} of ${points.length} points differ`,
            exhaustive ? `exact: all ${drawn.length} relabellings were used` : `${drawn.length} relabellings`,
            ...(drawnMaps
              ? [`a random sample of ${drawnMaps} maps was relabelled, but each t uses all maps`]
              : []),
            ...(!exhaustive && p <= 1 / (drawn.length + 1)
              ? ["p is the smallest possible with this number of relabellings"]
              : []),
          ],
          points,
          ...(criticalT < Infinity && { criticalT }),
          resamples: drawn.length,
        };
      });
    },
  );
}
