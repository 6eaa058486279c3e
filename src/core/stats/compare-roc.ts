import { normalCritical, normalTail } from "./distributions.js";
import { checkBinary, readTable, type Indicator } from "./model-data.js";
import { withOptions } from "./options.js";
import { placements, placementVariance } from "./ranks.js";
import { around, directionOf, refuse, runTest, type Interval, type StatisticalResult } from "./result.js";
import { rocCurve, type RocOptions, type RocPoint } from "./roc.js";
import { totalOf, type Sample } from "./samples.js";

export interface RocComparisonOptions extends RocOptions {
  /** Which values of the second marker point to a case. Default the same as `casesAre`. */
  secondCasesAre?: "higher" | "lower";
}

export interface RocComparisonDetails {
  cases: number;
  controls: number;
  standardError: number;
  /** The two markers, in the rows that have both. */
  markers: { auc: number; interval?: Interval; curve?: RocPoint[] }[];
}

/** DeLong's test of two markers measured in the same people, as `pROC::roc.test`. The estimate is AUC(a) − AUC(b). */
export function compareRocCurves(
  isCase: Indicator,
  a: Sample,
  b: Sample,
  options?: RocComparisonOptions,
): StatisticalResult<RocComparisonDetails> {
  const data = readTable({ "the outcome": isCase, "the first marker": a, "the second marker": b });
  return withOptions(options, ["level", "casesAre", "secondCasesAre", "curve"], (read) =>
    runTest<RocComparisonDetails>(
      "DeLong's test of paired ROC curves",
      { ...data, level: read.level },
      (level) => {
        const [outcome, ...columns] = data.columns;
        const fault = checkBinary(outcome, "the outcome");
        if (fault) return fault;
        const cases = totalOf(outcome, (value) => value);
        const controls = data.n - cases;
        if (Math.min(cases, controls) < 2)
          return refuse("too-few", "it needs at least 2 cases and 2 controls");
        const { casesAre = "higher", secondCasesAre = casesAre, curve } = read;
        const markers: RocComparisonDetails["markers"] = [];
        const placed: number[][][] = [];
        for (const [at, side] of [casesAre, secondCasesAre].entries()) {
          const [ill, well] = [1, 0].map((wanted) => columns[at].filter((_, row) => outcome[row] === wanted));
          const roc = rocCurve(ill, well, { level, casesAre: side, curve });
          if (!roc.ok) return refuse(roc.code, `in the ${at ? "second" : "first"} marker, ${roc.reason}`);
          markers.push({
            auc: roc.estimate,
            ...(roc.interval && { interval: roc.interval }),
            ...(roc.curve && { curve: roc.curve }),
          });
          const [high, low] = [ill, well].map((values) =>
            values.map((value) => (side === "lower" ? -value : value)),
          );
          placed.push([placements(high, low), placements(low, high)]);
        }
        const variance = totalOf([controls, cases], (others, group) =>
          placementVariance(
            placed[0][group].map((value, row) => value - placed[1][group][row]),
            others,
          ),
        );
        if (variance === 0)
          return refuse(
            "constant",
            "the difference has no variance, as when both markers put cases and controls in the same order",
          );
        const [estimate, standardError] = [markers[0].auc - markers[1].auc, Math.sqrt(variance)];
        const [low, high] = around(estimate, normalCritical(level) * standardError);
        return {
          estimand: "difference in AUC",
          estimate,
          interval: [Math.max(-1, low), Math.min(1, high)],
          statisticName: "z",
          statistic: estimate / standardError,
          p: 2 * normalTail(Math.abs(estimate) / standardError),
          direction: directionOf(estimate),
          related: markers.map(({ auc, interval }, at) => ({
            name: `${at ? "second" : "first"} AUC`,
            value: auc,
            ...(interval && { interval }),
          })),
          brokenAssumptions: [
            ...(Math.min(cases, controls) < 10
              ? ["with under 10 in a group the test is only approximate"]
              : []),
            ...(markers.some(({ auc }) => auc < 0.5)
              ? ["an AUC is under 0.5, so that marker may predict in the opposite direction"]
              : []),
          ],
          notes: [
            `${casesAre} values of the first marker and ${secondCasesAre} values of the second point to a case`,
          ],
          cases,
          controls,
          standardError,
          markers,
        };
      },
    ),
  );
}
