import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import type { Result } from "../../result.js";
import {
  compareGroups,
  describe,
  kruskalWallis,
  type StatisticalResult,
  summarise,
  type Summary,
} from "../../stats/index.js";
import type { Finding } from "../finding.js";

export interface Grouping {
  /** What the subjects are grouped by, to follow "by". */
  name: string;
  groupOf(subject: MeasuredSubject): string | undefined;
}

export interface GroupedValue {
  group?: string;
  vIndexMs: number;
  caution?: string;
}

export interface GroupComparison {
  by: string;
  groups: { label: string; values: Result<Summary> }[];
  findings: Finding[];
  /** The result, or what is missing for one. */
  text: string;
}

const maxGroups = 12;

/** The chosen covariate, else one named "group", else controls and patients, else sex. */
export function chooseGrouping({ subjects, hasControls }: Cohort, groupBy?: string): Grouping {
  const names = new Set(subjects.flatMap(({ covariates }) => Object.keys(covariates)));
  const name = groupBy ?? [...names].find((covariate) => covariate.toLowerCase() === "group");
  if (name === undefined && hasControls) {
    return { name: "role", groupOf: ({ isControl }) => (isControl ? "control" : "patient") };
  }
  if (name === undefined || (name.toLowerCase() === "sex" && !names.has(name))) {
    return { name: "sex", groupOf: ({ sex }) => sex };
  }
  if (name === "age") return { name, groupOf: ({ age }) => age?.toString() };
  return { name, groupOf: ({ covariates }) => (names.has(name) ? covariates[name]?.toString() : undefined) };
}

function test(values: GroupedValue[], labels: string[]): StatisticalResult<{ choice?: string }> {
  const samples = labels.map((label) =>
    values.filter(({ group }) => group === label).map(({ vIndexMs }) => vIndexMs),
  );
  return labels.length === 2 ? compareGroups(samples[0], samples[1]) : kruskalWallis(samples);
}

export function compareVIndexGroups(values: GroupedValue[], by: string): GroupComparison {
  const labels = [...new Set(values.flatMap(({ group }) => group ?? []))].sort();
  if (labels.length > maxGroups) {
    const text = `Groups are not compared: ${by} has ${labels.length} different values. Name a covariate with at most ${maxGroups} in analysis.group_by.`;
    return { by, groups: [], findings: [], text };
  }
  const groups = labels.map((label) => ({
    label,
    values: summarise(values.filter(({ group }) => group === label).map(({ vIndexMs }) => vIndexMs)),
  }));
  if (values.length === 0) return { by, groups, findings: [], text: "" };
  if (labels.length < 2) {
    const text = `Groups are not compared: the subjects with a V-index do not fall into two groups by ${by}.`;
    return { by, groups, findings: [], text };
  }

  const contrast = labels.length === 2 ? `${labels[0]} minus ${labels[1]}` : `${labels.length} groups`;
  const inWords = (result: StatisticalResult): string =>
    describe(result, { unit: labels.length === 2 ? "ms" : undefined, brief: true });
  const result = test(values, labels);
  const findings: Finding[] = [{ id: "v-index/groups", question: `V-index by ${by}, ${contrast}`, result }];
  const verdict =
    result.ok && result.p < 0.05 ? "The V-index differs" : "The data do not show that the V-index differs";
  const sentences = [
    result.ok
      ? `${verdict} by ${by} (${contrast}: ${inWords(result)}).`
      : `Groups by ${by} are not compared: ${result.reason}.`,
  ];
  const sound = values.filter(({ caution }) => caution === undefined);
  if (result.ok && sound.length < values.length) {
    const without = test(sound, labels);
    const question = `V-index by ${by}, ${contrast}, without doubtful values`;
    findings.push({ id: "v-index/groups/without-doubtful", question, result: without });
    sentences.push(`Without the doubtful values: ${inWords(without)}.`);
  }
  return { by, groups, findings, text: sentences.join(" ") };
}
