/** Whether a marker foretells the time to an event. */
import * as stats from "../../stats/index.js";
import { formatNumber, formatP, type SurvivalPoint } from "../../stats/index.js";
import { tCritical } from "../../stats/distributions.js";
import { momentsOf } from "../../stats/samples.js";
import { percent } from "../../text.js";
import { adjustedModel, byVerdict, commonCautions, describeAdjusted, eventsOf } from "./answer.js";
import { inSds, perSd, ratioText, shares, without, type Answer } from "./answer.js";
import { columnNamed, groupName, isGrouping, levelsOf, numbersOf } from "./columns.js";
import type { ExploreColumn, SubjectRow } from "./columns.js";
import type { ExploreData, Outcome } from "./offers.js";
import { outcomeName } from "./outcome.js";
import { evenCountCautions } from "./shared-controls.js";

export interface SurvivalQuestion {
  outcome: Outcome;
  /** The column of the time to the event, or to the end of follow-up without one. */
  time: string;
  /** A column of numbers or of groups. */
  predictor: string;
  adjustFor: string[];
}

export interface SurvivalGroup {
  label: string;
  curve: (Pick<SurvivalPoint, "time" | "survival" | "low" | "high"> & { censored?: number })[];
  atRisk: { time: number; n: number }[];
}

export interface SurvivalAnswer extends Answer<SurvivalQuestion> {
  groups: SurvivalGroup[];
  /** Cox's log hazard ratio, and its estimates from the events of successive periods. */
  hazards?: { overall: number; periods: { label: string; estimate: number; low: number; high: number }[] };
}

type Cox = ReturnType<typeof stats.coxRegression>;

/** Numbers are split at their median, which unlike a best cut-off leaves the log-rank test its level. */
function groupsOf(
  rows: SubjectRow[],
  column: ExploreColumn,
): { names: string[]; codes: (number | undefined)[] } {
  const { name, label, unit } = column;
  if (isGrouping(rows, column)) {
    const { levels } = levelsOf(rows, name);
    const codes = rows
      .map((row) => levels.indexOf(String(row[name])))
      .map((code) => (code < 0 ? undefined : code));
    return { names: levels.map((level) => groupName(column, level)), codes };
  }
  const values = numbersOf(rows, name);
  const summary = stats.summarise(values);
  const [median, highest] = summary.ok ? [summary.median, summary.max] : [0, 0];
  const sides = median < highest ? ["above", "up to"] : ["at", "under"];
  return {
    names: sides.map((side) => `${label} ${side} ${formatNumber(median)}${unit ? ` ${unit}` : ""}`),
    codes: values.map((value) => (value === undefined ? value : Number(value <= median && value < highest))),
  };
}

/** A curve read at even times. Its own steps are single subjects' times, and in a large study too many. */
function coarsened({ label, curve, atRisk }: SurvivalGroup): SurvivalGroup {
  const step = (atRisk[1]?.time ?? 1) / 10;
  const points = Array.from({ length: Math.floor(curve[curve.length - 1].time / step) + 1 }, (_, at) => {
    const { survival, low, high } = curve.findLast(({ time }) => time <= at * step) as SurvivalPoint;
    return { time: at * step, survival, low, high };
  });
  return { label, curve: points, atRisk };
}

function hazardsOf(cox: Cox): SurvivalAnswer["hazards"] {
  if (!cox.ok) return undefined;
  let counted = 0;
  const periods = shares(cox.diagnostics ?? [], 4, 5).map((events) => {
    const { n, mean, sd } = momentsOf(events.map(({ coefficients }) => coefficients[0]));
    const reach = (tCritical(0.95, n - 1) * sd) / Math.sqrt(n);
    const label = `Events ${counted + 1} to ${(counted += n)}`;
    return { label, estimate: mean, low: mean - reach, high: mean + reach };
  });
  return periods.length > 1 ? { overall: cox.estimate, periods } : undefined;
}

function describeHazards(cox: Cox): string[] {
  if (!cox.ok) return [];
  const p = cox.proportionalHazards?.terms[0].p;
  if (p === undefined) return ["There are too few event times to check that the hazards are proportional."];
  return p < 0.05
    ? [`The hazard ratio changed with time (${formatP(p)}), so it is only an average over the follow-up.`]
    : [
        `The check of proportional hazards found no significant change of the ratio with time (${formatP(p)}).`,
      ];
}

/** Everyone's curve, at the last round time with 10 at risk. */
function overallSurvival(
  times: stats.Sample,
  events: stats.Sample,
  time: string,
): { result: stats.EstimateResult; text: string[] } {
  const whole = stats.kaplanMeier(times, events);
  if (!whole.ok) return { result: whole, text: [] };
  const at = whole.atRisk.findLast(({ n }) => n >= 10)?.time || whole.atRisk[1]?.time || 0;
  const found = stats.kaplanMeier(times, events, { at });
  if (!found.ok) return { result: found, text: [] };
  const interval = found.interval
    ? ` (95% CI ${found.interval.map((end) => percent(end)).join(" to ")})`
    : "";
  return {
    result: without(found, "curve"),
    text: [
      `Of ${found.n} subjects, ${found.events} had the event, and ${percent(found.estimate)}${interval} were free of it when ${time} reached ${at}.`,
    ],
  };
}

/** With `exact`, the curves keep every step, and so are for a page that has the subjects' rows anyway. */
export function exploreSurvival(
  { rows: all, measures }: ExploreData,
  question: SurvivalQuestion,
  { exact = false } = {},
): SurvivalAnswer {
  const { outcome, time, predictor, adjustFor } = question;
  const column = columnNamed(predictor, measures);
  const rows = all.filter((row) =>
    [outcome.column, time, predictor].every((name) => row[name] !== undefined),
  );
  const [times, events] = [numbersOf(rows, time), eventsOf(rows, outcome)];
  const { names, codes } = groupsOf(rows, column);
  const isNumeric = !isGrouping(rows, column);

  const named = codes.map((code) => (code === undefined ? code : names[code]));
  const logRank = stats.logRankTest(times, events, named);
  const groups = names.flatMap(
    (name) => (logRank.ok && logRank.groups.find(({ label }) => label === name)) || [],
  );
  const counts = groups.map((group) => without(group, "curve"));
  const ofGroups = {
    key: "log-rank",
    question: names.length === 2 ? names.join(" against ") : "any difference",
    result: logRank.ok ? { ...logRank, groups: counts } : logRank,
  };

  const { values, step } = inSds(rows, column);
  const coded = isNumeric
    ? { [`“${column.label}”`]: values }
    : { [names[0]]: codes.map((code) => (code === undefined ? code : 1 - code)) };
  function fit(others = {}, diagnostics = false): Cox {
    const found = stats.coxRegression(times, events, { ...coded, ...others }, { diagnostics });
    return isNumeric ? perSd(found, step) : found;
  }
  const cox = names.length === 2 ? fit({}, true) : undefined;
  const ofHazard = cox && {
    key: "cox",
    question: "hazard of the event",
    result: without(cox, "diagnostics"),
  };
  const adjusted = cox ? adjustedModel(rows, adjustFor, [predictor], fit) : [];
  const overall = overallSurvival(times, events, time);

  const [first, ...rest] = (
    isNumeric ? [ofHazard, ...adjusted, ofGroups] : [ofGroups, ofHazard, ...adjusted]
  ).filter((test) => test !== undefined);
  const { result } = first;
  const hazard = `The hazard of ${outcomeName(outcome)}`;
  let trend =
    result.ok && result.p < 0.05
      ? `differed by ${column.label}`
      : `did not differ significantly by ${column.label}`;
  if (isNumeric)
    trend = `${byVerdict(result, "rose", "fell", "showed no significant trend")} with ${column.label}`;
  else if (groups.length === 2 && result.ok && result.p < 0.05)
    trend = `was ${groups[0].events > groups[0].expected ? "higher" : "lower"} in ${names[0]} than in ${names[1]}`;
  const contrast = isNumeric ? `for ${step}` : `of ${names.join(" to ")}`;
  const between = isNumeric ? "The halves above and below the median" : "The groups";
  return {
    question,
    title: `the hazard of ${outcomeName(outcome)} against ${column.label}`,
    claim: result.ok
      ? `${hazard} ${trend}.`
      : `${hazard} cannot be tested against ${column.label}: ${result.reason}.`,
    details: [
      ...overall.text,
      ...(cox
        ? [
            `The hazard ratio ${contrast} was ${ratioText(cox)}.`,
            ...describeAdjusted(adjusted),
            ...describeHazards(cox),
          ]
        : []),
      ...(logRank.ok
        ? [
            `${between} ${logRank.p < 0.05 ? "differed" : "did not differ significantly"} by the log-rank test (${formatP(logRank.p)}).`,
          ]
        : []),
    ],
    cautions: [
      ...commonCautions([column], all, logRank.n),
      ...evenCountCautions([column], rows),
      ...(names.length > 2 && adjustFor.length > 0
        ? ["No adjustment is made, because it needs a numeric predictor or two groups."]
        : []),
    ],
    tests: [first, ...rest, { key: "kaplan-meier", question: "everyone's survival", result: overall.result }],
    groups: groups.map(exact ? ({ label, curve, atRisk }) => ({ label, curve, atRisk }) : coarsened),
    hazards: cox && hazardsOf(cox),
  };
}
