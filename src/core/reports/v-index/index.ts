import { max, median, rootMeanSquare } from "simple-statistics";
import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort } from "../../cohort/subject.js";
import type { VIndexSummary } from "../../indices/v-index/v-index-types.js";
import { tooShortReason } from "../../indices/v-index/window.js";
import { vulnerabilityIndices, type VulnerabilityIndices } from "../../indices/vulnerability/index.js";
import { type Result, unavailable } from "../../result.js";
import {
  describe,
  formatInterval,
  formatNumber,
  spearman,
  summarise,
  type Summary,
} from "../../stats/index.js";
import type { Finding, Report } from "../finding.js";
import { chooseGrouping, compareVIndexGroups, type GroupComparison } from "./groups.js";

export interface VIndexRow extends VIndexSummary {
  id: string;
  group?: string;
  rrMs?: number;
  viMin?: number;
  viMean?: number;
}

/** How the indices of the odd and the even beats agree. */
export interface Repeatability {
  n: number;
  /** Their absolute difference as a percentage of their mean. */
  medianDifferencePct: number;
  maxDifferencePct: number;
  /** The SD of one half's index about its subject's own value. */
  withinSubjectSdMs: number;
}

export interface VIndexReport extends Report {
  values: Result<Summary>;
  /** Why subjects have no value, commonest first. */
  reasons: { reason: string; subjects: number }[];
  comparison: Pick<GroupComparison, "by" | "groups">;
  repeatability: Result<Repeatability>;
  /** The page's paragraphs of result. */
  text: Record<"values" | "groups" | "correlations" | "repeatability", string>;
  perSubject?: {
    /** At most 2,000, taken evenly. */
    rows: VIndexRow[];
    /** Subjects with enough beats but no value. */
    refused: { id: string; reason: string }[];
  };
}

const maxRows = 2000;
const maxReasons = 12;

function thin<T>(items: T[]): T[] {
  const stride = Math.ceil(items.length / maxRows);
  return items.filter((_, index) => index % stride === 0);
}

function countReasons(reasons: string[]): VIndexReport["reasons"] {
  const counts = new Map<string, number>();
  for (const reason of reasons) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const rows = Array.from(counts, ([reason, subjects]) => ({ reason, subjects })).sort(
    (a, b) => b.subjects - a.subjects,
  );
  const others = rows.splice(maxReasons).reduce((sum, { subjects }) => sum + subjects, 0);
  return others > 0 ? [...rows, { reason: "other reasons, given in results.csv", subjects: others }] : rows;
}

function measureRepeatability(rows: VIndexRow[]): Result<Repeatability> {
  const pairs = rows.flatMap(({ halves }) => halves ?? []);
  if (pairs.length === 0) return unavailable("no subject has a value from both its odd and its even beats");
  const differencesPct = pairs.map(
    ({ oddMs, evenMs }) => (200 * Math.abs(oddMs - evenMs)) / (oddMs + evenMs),
  );
  return {
    ok: true,
    n: pairs.length,
    medianDifferencePct: median(differencesPct),
    maxDifferencePct: max(differencesPct),
    withinSubjectSdMs: rootMeanSquare(pairs.map(({ oddMs, evenMs }) => oddMs - evenMs)) / Math.SQRT2,
  };
}

function describeRepeatability(found: Result<Repeatability>): string {
  if (!found.ok) return `Repeatability is unknown: ${found.reason}.`;
  const [typical, largest] = [found.medianDifferencePct, found.maxDifferencePct].map((pct) =>
    formatNumber(pct, 2),
  );
  return `Odd and even beats, estimated apart, differ by a median of ${typical}% and at most ${largest}% (n = ${found.n}; SD within a subject ${formatNumber(found.withinSubjectSdMs, 2)} ms).`;
}

function describeValues(
  values: Result<Summary>,
  rows: VIndexRow[],
  total: number,
  commonest?: string,
): string {
  if (!values.ok) return `No subject has a V-index${commonest ? `; most often, ${commonest}` : ""}.`;
  const doubtful = rows.filter(({ caution }) => caution).length;
  const quartiles = values.n > 1 ? ` (quartiles ${formatInterval([values.q1, values.q3])} ms)` : "";
  return [
    `The median V-index is ${formatNumber(values.median)} ms${quartiles}; ${values.n} of ${total} subjects ${values.n === 1 ? "has" : "have"} a value.`,
    ...(doubtful > 0
      ? [
          `${doubtful} of the values ${doubtful === 1 ? "is" : "are"} doubtful, as the model fits the T wave badly.`,
        ]
      : []),
  ].join(" ");
}

const correlates = [
  { key: "viMin", id: "vi_min", label: "VI_min" },
  { key: "viMean", id: "vi_mean", label: "VI_mean" },
  { key: "rrMs", id: "rr_ms", label: "the RR interval" },
] as const;

function correlate(rows: VIndexRow[]): { findings: Finding[]; text: string } {
  const vIndexMs = rows.map((row) => row.vIndexMs);
  const findings = correlates.map(({ key, id, label }) => {
    const others = rows.map((row) => row[key]);
    return {
      id: `v-index/${id}/spearman`,
      question: `V-index against ${label}`,
      result: spearman(others, vIndexMs),
    };
  });
  const sentences = findings.map(({ result }, index) => {
    const { label } = correlates[index];
    if (!result.ok) return `It is not compared with ${label}: ${result.reason}.`;
    const trend = result.direction === "positive" ? "rises" : "falls";
    return `It ${result.p < 0.05 ? trend : "shows no clear trend"} with ${label} (${describe(result, { brief: true })}).`;
  });
  return { findings, text: sentences.join(" ").replace("It", "The V-index") };
}

/** The V-index of a cohort: its groups, its relation to the vulnerability index, and its repeatability. */
export function vIndexReport(
  cohort: Cohort,
  settings: AnalysisSettings,
  indices?: VulnerabilityIndices[],
): VIndexReport {
  const { subjects } = cohort;
  const grouping = chooseGrouping(cohort, settings.groupBy);
  const hasValues = subjects.some(({ vIndex }) => vIndex?.ok);
  const vulnerability =
    indices ?? (hasValues ? vulnerabilityIndices(subjects, { alpha: settings.alpha }) : []);
  const rows = subjects.flatMap((subject, index): VIndexRow[] => {
    const { id, rrMs, vIndex } = subject;
    if (!vIndex?.ok) return [];
    const { viMin, viMean } = vulnerability[index];
    return [{ ...vIndex, id, group: grouping.groupOf(subject), rrMs, viMin, viMean }];
  });
  const without = subjects.flatMap(({ id, vIndex }) =>
    vIndex?.ok ? [] : [{ id, reason: vIndex?.reason ?? "there are maps but no signals" }],
  );
  const tooShort = tooShortReason(settings.vIndex.minBeats);
  const refused = subjects.flatMap(({ id, vIndex }) =>
    vIndex?.ok === false && vIndex.reason !== tooShort ? [{ id, reason: vIndex.reason }] : [],
  );

  const values = summarise(rows.map(({ vIndexMs }) => vIndexMs));
  const reasons = countReasons(without.map(({ reason }) => reason));
  const { by, groups, ...comparison } = compareVIndexGroups(rows, grouping.name);
  const correlations = correlate(rows);
  const repeatability = measureRepeatability(rows);
  const text = {
    values: describeValues(values, rows, subjects.length, reasons.at(0)?.reason),
    groups: comparison.text,
    correlations: hasValues
      ? correlations.text
      : "Without a V-index there is nothing to set beside the vulnerability index.",
    repeatability: describeRepeatability(repeatability),
  };
  return {
    findings: hasValues ? [...comparison.findings, ...correlations.findings] : [],
    summary: comparison.findings.length > 0 ? [text.values, text.groups] : [text.values],
    values,
    reasons,
    comparison: { by, groups },
    repeatability,
    text,
    perSubject: { rows: thin(rows), refused: thin(refused) },
  };
}
