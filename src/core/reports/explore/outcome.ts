/** How well a marker tells those with an outcome from those without. */
import * as stats from "../../stats/index.js";
import { formatInterval, formatNumber, formatP, type BandPoint, type RocPoint } from "../../stats/index.js";
import { readColumns, totalOf } from "../../stats/samples.js";
import { percent } from "../../text.js";
import { adjustedModel, byVerdict, commonCautions, describeAdjusted, eventsOf } from "./answer.js";
import { inSds, meansBy, perSd, ratioText, shares, without, type Answer, type ListedTest } from "./answer.js";
import { columnNamed, numbersOf, type ExploreColumn } from "./columns.js";
import type { ExploreData, Outcome } from "./offers.js";
import { rocOf } from "./roc.js";
import { evenCountCautions, sharedControlCount } from "./shared-controls.js";

/** Which values point to the outcome is chosen beforehand, since taking it from the data would bias the area. */
export interface Marker {
  column: string;
  casesAre: "higher" | "lower";
}

export interface OutcomeQuestion {
  outcome: Outcome;
  marker: Marker;
  /** A second marker, whose ROC curve is compared with the first one's. */
  rival?: Marker;
  adjustFor: string[];
}

export interface OutcomeAnswer extends Answer<OutcomeQuestion> {
  marker: ExploreColumn;
  /** The fitted chance of the outcome, and the observed share in equal groups along the marker. */
  band: BandPoint[];
  observed: { x: number; y: number }[];
  curves: { label: string; points: RocPoint[] }[];
  /** The cut-off's cross-validated place among the curves. */
  cutoff?: RocPoint;
}

/** So many values choose nearly the same cut-off in every division into folds. */
const manyValues = 2000;

export const outcomeName = ({ column, event }: Outcome): string => `“${column} = ${event}”`;

function describeCutoff(
  cutoff: ReturnType<typeof stats.bestCutoff>,
  { unit }: ExploreColumn,
  { casesAre }: Marker,
): string {
  if (!cutoff.ok) return `There is no cut-off: ${cutoff.reason}.`;
  const [sensitivity, specificity] = [cutoff.sensitivity, cutoff.specificity].map(
    ({ value, interval: [low, high] }) => `${percent(value)} (95% CI ${percent(low)} to ${percent(high)})`,
  );
  const rule = `${formatNumber(cutoff.estimate)}${unit ? ` ${unit}` : ""} or ${casesAre === "higher" ? "more" : "less"}`;
  return `The best cut-off, ${rule}, had a cross-validated sensitivity of ${sensitivity} and specificity of ${specificity}.`;
}

function describeRivals(
  test: stats.StatisticalResult<stats.RocComparisonDetails>,
  [first, second]: string[],
): string {
  if (!test.ok) return `The two curves cannot be compared: ${test.reason}.`;
  const verb = byVerdict(test, "larger than", "smaller than", "not significantly different from");
  const areas = test.markers.map(({ auc }) => formatNumber(auc, 2)).join(" against ");
  return `In the ${test.n} subjects who have both, the area for ${first} was ${verb} that for ${second} (${areas}; 95% CI of the difference ${formatInterval(test.interval, 2)}, ${formatP(test.p)}).`;
}

function observedShares(values: stats.Sample, events: stats.Sample): OutcomeAnswer["observed"] {
  const [xs, ys] = readColumns([values, events]).columns;
  // The order within a tie must not split it into groups of different outcomes, so ties get their mean outcome.
  const means = meansBy(xs, ys);
  const points = xs.toSorted((a, b) => a - b).map((x) => ({ x, y: means.get(x) as number }));
  return shares(points, 10, 10).map((group) => ({
    x: totalOf(group, ({ x }) => x) / group.length,
    y: totalOf(group, ({ y }) => y) / group.length,
  }));
}

export function exploreOutcome(
  { rows, measures, seed }: ExploreData,
  question: OutcomeQuestion,
): OutcomeAnswer {
  const { outcome, marker, rival, adjustFor } = question;
  const markers = rival && rival.column !== marker.column ? [marker, rival] : [marker];
  const columns = markers.map(({ column }) => columnNamed(column, measures));
  const labels = markers.map(({ casesAre }, at) => `${casesAre} ${columns[at].label}`);
  const [column] = columns;
  const events = eventsOf(rows, outcome);
  const values = markers.map((own) => numbersOf(rows, own.column));
  const split = (sample: (number | undefined)[]): [stats.Sample, stats.Sample] => [
    sample.filter((_, row) => events[row] === 1),
    sample.filter((_, row) => events[row] === 0),
  ];

  const { values: scaled, sd, step } = inSds(rows, column);
  const fit = (others = {}, band = false): ReturnType<typeof stats.logisticRegression> =>
    perSd(stats.logisticRegression(events, { [`“${column.label}”`]: scaled, ...others }, { band }), step);
  const logistic = fit({}, true);
  const band = (logistic.ok && logistic.band?.map((point) => ({ ...point, x: point.x * sd }))) || [];
  if (logistic.ok) delete logistic.band;
  const adjusted = adjustedModel(rows, adjustFor, [column.name], fit);

  const rocs = markers.map(({ casesAre }, at) =>
    rocOf(...split(values[at]), {
      casesAre,
      sharedControls: sharedControlCount(rows, columns[at], outcome.column),
    }),
  );
  const [{ result: roc }] = rocs;
  const repeats = rows.length > manyValues ? 2 : 20;
  const cutoff = stats.bestCutoff(...split(values[0]), { casesAre: marker.casesAre, repeats, seed });
  const sides = { casesAre: marker.casesAre, secondCasesAre: rival?.casesAre };
  const rivals = values
    .slice(1)
    .map((second) => without(stats.compareRocCurves(events, values[0], second, sides), "related"));

  const chance = `The chance of ${outcomeName(outcome)}`;
  const trend = byVerdict(logistic, "rose with", "fell with", "showed no significant trend with");
  return {
    question,
    title: `the chance of ${outcomeName(outcome)} against ${column.label}`,
    claim: logistic.ok
      ? `${chance} ${trend} ${column.label}.`
      : `${chance} cannot be fitted: ${logistic.reason}.`,
    details: [
      ...(logistic.ok
        ? [
            `In ${logistic.n} subjects, of whom ${logistic.events} had that outcome, the odds ratio for ${step} was ${ratioText(logistic)}.`,
            ...describeAdjusted(adjusted),
          ]
        : []),
      ...(roc.ok
        ? [
            `For ${labels[0]}, the area under the ROC curve was ${formatNumber(roc.estimate, 2)} (95% CI ${formatInterval(roc.interval, 2)}).`,
          ]
        : []),
      describeCutoff(cutoff, column, marker),
      ...rivals.map((test) => describeRivals(test, labels)),
    ],
    cautions: [
      ...commonCautions(columns, rows, logistic.n),
      ...evenCountCautions(columns, rows),
      ...rocs.flatMap(({ result }, at) =>
        result.ok && result.estimate < 0.5
          ? `The area for ${labels[at]} is under 0.5, so that marker may predict in the opposite direction.`
          : [],
      ),
    ],
    tests: [
      { key: "logistic", question: "odds of the outcome", result: logistic },
      ...adjusted,
      { key: "roc", question: `area for ${labels[0]}`, result: roc },
      { key: "cutoff", question: "best cut-off", result: cutoff },
      ...rivals.map((result): ListedTest => ({
        key: "rival",
        question: `area for ${labels.join(" minus that for ")}`,
        result,
      })),
    ],
    marker: column,
    band,
    observed: observedShares(values[0], events),
    curves: rocs.flatMap(({ curve }, at) => (curve ? { label: labels[at], points: curve } : [])),
    ...(cutoff.ok && {
      cutoff: { sensitivity: cutoff.sensitivity.value, specificity: cutoff.specificity.value },
    }),
  };
}
