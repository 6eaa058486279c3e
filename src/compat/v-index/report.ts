import type { VIndexSummary } from "../../core/indices/v-index/v-index-types.js";
import { tooShortReason } from "../../core/indices/v-index/window.js";
import type { VIndexReport as Current } from "../../core/reports/shapes.js";
import { noSignals } from "../../core/reports/tools/lacks.js";
import { unavailable } from "../../core/result.js";
import { describe, formatInterval, formatNumber, type StatisticalResult } from "../../core/stats/index.js";
import { capitalise } from "../../core/text.js";
import { rowsOf } from "../rows.js";

export type VIndexRow = VIndexSummary & { id: string; group?: string; viMin?: number; viMean?: number };
export type VIndexReport = ReturnType<typeof vIndexReport>;

const noHalves = "no subject has a value from both its odd and its even beats";

function describeRepeatability({ repeatability: found }: Current): string {
  if (!found) return `Repeatability is unknown: ${noHalves}.`;
  const [typical, largest] = [found.medianDifferencePct, found.maxDifferencePct].map((pct) =>
    formatNumber(pct, 2),
  );
  return `Odd and even beats, estimated apart, differ by a median of ${typical}% and at most ${largest}% (n = ${found.n}; SD within a subject ${formatNumber(found.withinSubjectSdMs, 2)} ms).`;
}

function describeValues(current: Current): string {
  const {
    distribution: values,
    counts: { subjects, doubtful },
  } = current;
  if (!values.ok) return `${capitalise(current.ok ? values.reason : current.reason)}.`;
  const quartiles = values.n > 1 ? ` (quartiles ${formatInterval([values.q1, values.q3])} ms)` : "";
  // A bad fit was once the only reason for doubt.
  const areMisfits = current.perSubject.values.caution.every(
    (caution) => !caution || String(caution).startsWith("the model"),
  );
  const doubts =
    doubtful > 0
      ? ` ${doubtful} of the values ${doubtful === 1 ? "is" : "are"} doubtful${areMisfits ? ", as the model fits the T wave badly" : ""}.`
      : "";
  return `The median V-index is ${formatNumber(values.median)} ms${quartiles}; ${values.n} of ${subjects} subjects ${values.n === 1 ? "has" : "have"} a value.${doubts}`;
}

function describeGroups({ by, groups, counts, tests }: Current): string {
  if (!tests) return "";
  if (counts.groups > groups.length)
    return `Groups are not compared: ${by} has ${counts.groups} different values. Name a covariate with at most 12 in analysis.group_by.`;
  const { groups: result, "groups/withoutDoubtful": without } = tests;
  if (!result)
    return `Groups are not compared: the subjects with a V-index do not fall into two groups by ${by}.`;
  if (!result.ok) return `Groups by ${by} are not compared: ${result.reason}.`;
  const contrast =
    groups.length === 2 ? `${groups[0].group} minus ${groups[1].group}` : `${groups.length} groups`;
  const inWords = (test: StatisticalResult): string =>
    describe(test, { unit: groups.length === 2 ? "ms" : undefined, brief: true });
  const verdict = result.p < 0.05 ? "The V-index differs" : "The data do not show that the V-index differs";
  return `${verdict} by ${by} (${contrast}: ${inWords(result)}).${without ? ` Without the doubtful values: ${inWords(without)}.` : ""}`;
}

function describeCorrelations({ findings, tests }: Current): string {
  if (!tests) return "Without a V-index there is nothing to set beside the vulnerability index.";
  const sentences = findings
    .filter(({ id }) => id.endsWith("/spearman"))
    .map(({ question, result }) => {
      const label = question.replace("V-index against ", "");
      if (!result.ok) return `It is not compared with ${label}: ${result.reason}.`;
      const trend = result.direction === "positive" ? "rises" : "falls";
      return `It ${(result.p ?? 1) < 0.05 ? trend : "shows no clear trend"} with ${label} (${describe(result, { brief: true })}).`;
    });
  return sentences.join(" ").replace("It", "The V-index");
}

function subjectsOf({ perSubject: { values, without }, settings }: Current) {
  type Row = VIndexSummary & { id: string } & Record<
      "oddMs" | "evenMs" | "rr_ms" | "vi_min" | "vi_mean",
      number
    >;
  const unmeasured = [tooShortReason(settings.vIndex.minBeats), noSignals];
  return {
    rows: rowsOf<Row>(values).map(({ oddMs, evenMs, rr_ms, vi_min, vi_mean, ...row }) => ({
      ok: true,
      ...row,
      halves: oddMs === undefined ? undefined : { oddMs, evenMs },
      rrMs: rr_ms,
      viMin: vi_min,
      viMean: vi_mean,
    })) as VIndexRow[],
    refused: rowsOf<{ id: string; reason: string }>(without).filter(
      ({ reason }) => !unmeasured.includes(reason),
    ),
  };
}

export function vIndexReport(current: Current) {
  const { findings, distribution: values, by, groups, reasons, repeatability, tests } = current;
  const text = {
    values: describeValues(current),
    groups: describeGroups(current),
    correlations: describeCorrelations(current),
    repeatability: describeRepeatability(current),
  };
  return {
    findings,
    summary: tests?.groups ? [text.values, text.groups] : [text.values],
    values,
    reasons,
    comparison: { by, groups: groups.map(({ group, values }) => ({ label: group, values })) },
    repeatability: repeatability ? { ok: true, ...repeatability } : unavailable(noHalves),
    text,
    perSubject: subjectsOf(current) as ReturnType<typeof subjectsOf> | undefined,
    current,
  };
}
