import { dot } from "../dot.js";
import { coxRegression } from "./cox.js";
import { chiSquareTail } from "./distributions.js";
import { exitsByStratum, exitsOf, noEvents, readFollowUp, type Exit } from "./follow-up.js";
import {
  curveOptions,
  roundTimes,
  survivalOf,
  type CurveOptions,
  type SurvivalDetails,
} from "./kaplan-meier.js";
import { addOuter, invertPositive, times, zeroMatrix, zeros } from "./likelihood.js";
import { readTable, rowsByLevel, type Factor, type Indicator, type Labels } from "./model-data.js";
import { withOptions } from "./options.js";
import { hazardsCautions } from "./proportional-hazards.js";
import { directionOf, refuse, runTest, type StatisticalResult } from "./result.js";
import { largestMagnitude, type Sample } from "./samples.js";

export interface LogRankOptions extends CurveOptions {
  /** A label for each row. The groups are compared within each stratum. */
  strata?: Labels;
}

export interface LogRankDetails {
  /** In the order of their labels, each with its Kaplan–Meier curve and the events expected if none differed. */
  groups: (SurvivalDetails & { label: string; n: number; expected: number })[];
}

const mostGroups = 100;

function expectEvents(
  strata: Exit[][],
  { levels, codes }: Factor,
): { expected: number[]; covariance: number[][] } {
  const [expected, covariance] = [zeros(levels.length), zeroMatrix(levels.length)];
  for (const exits of strata) {
    const followed = zeros(levels.length);
    for (const {
      rows,
      events: { length: events },
      atRisk,
    } of exits.toReversed()) {
      for (const row of rows) followed[codes[row]]++;
      if (events === 0) continue;
      const shares = followed.map((count) => count / atRisk);
      const spread = (events * (atRisk - events)) / Math.max(1, atRisk - 1);
      addOuter(covariance, shares, -spread);
      shares.forEach((share, group) => {
        expected[group] += events * share;
        covariance[group][group] += spread * share;
      });
    }
  }
  return { expected, covariance };
}

/**
 * The log-rank test, as R's `survdiff`, with each group's Kaplan–Meier curve. For two groups the effect size is
 * Cox's hazard ratio of the first to the second.
 */
export function logRankTest(
  time: Sample,
  event: Indicator,
  group: Labels,
  options?: LogRankOptions,
): StatisticalResult<LogRankDetails> {
  return withOptions(options, [...curveOptions, "strata"], ({ strata, ...read }) => {
    const data = readTable(
      { "the time": time, "the event": event },
      { "the group": group, ...(strata && { strata }) },
    );
    return runTest<LogRankDetails>(
      strata ? "Stratified log-rank test" : "Log-rank test",
      { ...data, level: read.level },
      (level) => {
        const [followUp, [factor, stratum]] = [readFollowUp(data.columns[0], data.columns[1]), data.factors];
        if ("code" in followUp) return followUp;
        const { levels, codes } = factor;
        if (levels.length < 2) return refuse("too-few", "it needs at least 2 groups with values");
        if (levels.length > mostGroups)
          return refuse("invalid", `there are ${levels.length} groups; for a measurement, use coxRegression`);
        if (!followUp.event.includes(1)) return noEvents;
        const { expected, covariance } = expectEvents(exitsByStratum(followUp, stratum), factor);
        const counted = read.times ?? roundTimes(largestMagnitude(followUp.time));
        const groups = rowsByLevel(factor).map((rows, at) => ({
          label: levels[at],
          n: rows.length,
          expected: expected[at],
          ...survivalOf(exitsOf(followUp, rows), level, counted, read.intervalScale),
        }));
        const compared = [...levels.keys()].filter((at) => covariance[at][at] > 1e-12);
        // The excesses sum to zero, so one group adds nothing.
        const free = compared.slice(1);
        const inverse =
          free.length > 0 &&
          invertPositive(
            free.map((i) => free.map((j) => covariance[i][j])),
            1e-10,
          )?.inverse;
        if (!inverse) return refuse("too-few", "the groups are not at risk together when the events occur");
        const excess = groups.map((own) => own.events - own.expected);
        const tested = free.map((at) => excess[at]);
        const statistic = dot(tested, times(inverse, tested));
        const cox =
          levels.length === 2 &&
          coxRegression(
            followUp.time,
            followUp.event,
            { "the groups": codes.map((code) => 1 - code) },
            { level, strata: stratum?.codes },
          );
        const ratio = cox && cox.ok && cox.coefficients[0].ratio;
        const unused = levels.filter((_, at) => !compared.includes(at));
        return {
          estimand: `observed minus expected events (group ${levels[0]})`,
          estimate: excess[0],
          statisticName: "χ²",
          statistic,
          df: free.length,
          p: chiSquareTail(statistic, free.length),
          direction: directionOf(levels.length === 2 ? excess[0] : 0),
          ...(ratio && { effectSize: { name: `hazard ratio (${levels[0]} to ${levels[1]})`, ...ratio } }),
          brokenAssumptions: [
            ...(compared.some((at) => expected[at] < 5)
              ? ["a group has fewer than 5 expected events, so p is only approximate"]
              : []),
            ...(cox && cox.ok ? hazardsCautions(cox.proportionalHazards) : []),
          ],
          notes: [
            ...(cox && !ratio ? ["the hazard ratio is zero or infinite"] : []),
            ...(unused.length > 0
              ? [
                  `groups that were never at risk at the same time as another were left out: ${unused.join(", ")}`,
                ]
              : []),
          ],
          groups,
        };
      },
    );
  });
}
