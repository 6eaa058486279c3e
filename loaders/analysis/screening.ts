/** What the flags, the rule of exclusion and the recorders' filters mean for a study as a whole. */
import { ruleReason } from "../../src/core/cohort/exclusion.js";
import { enoughControls, servesAsControl } from "../../src/core/cohort/few-controls.js";
import { flagNames } from "../../src/core/cohort/flags.js";
import type { Screening } from "../../src/core/cohort/study-info.js";
import type { MeasuredSubject } from "../../src/core/cohort/subject.js";
import { splitByAge } from "../../src/core/reports/tools/age-groups.js";
import { describeExchange } from "../../src/core/signal/exchanges.js";
import { describeHighPass } from "../../src/core/signal/high-pass.js";
import { list, plural } from "../../src/core/text.js";
import { biosemiReference } from "../formats/reference.js";
import type { Study } from "../study/study.js";
import type { Comparison } from "./compare.js";
import type { KeptOutcome } from "./outcome-store.js";

type Groups = [label: string, members: MeasuredSubject[]][];

/** A smaller difference between two groups' shares of one filter is no reason for a warning. */
const leastShareGap = 0.1;
/** A column with more values is not compared as groups. */
const mostGroups = 12;

function tally(texts: string[]): [text: string, count: number][] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts];
}

/** The groups that the reports compare, by what divides them. */
function groupings(study: Study, subjects: MeasuredSubject[]): [by: string, Groups][] {
  function divide(valueOf: (subject: MeasuredSubject) => string | number | undefined): Groups {
    const values = [...new Set(subjects.map(valueOf))].filter((value) => value !== undefined);
    if (values.length > mostGroups) return [];
    return values.map((value) => [String(value), subjects.filter((subject) => valueOf(subject) === value)]);
  }
  const aged = subjects.filter(({ isControl, age }) => isControl && age !== undefined);
  const { labels = [], members = [] } = aged.length > 0 ? splitByAge(aged, study.settings) : {};
  const { groupBy = "group" } = study.settings;
  return [
    ["role", divide(({ isControl }) => (isControl ? "controls" : "patients"))],
    ["sex", divide(({ sex }) => sex)],
    ["age", labels.flatMap((label, at): Groups => (members[at].length > 0 ? [[label, members[at]]] : []))],
    [`"${groupBy}"`, divide(({ covariates }) => covariates[groupBy])],
  ];
}

function filterWarnings(study: Study, subjects: MeasuredSubject[], filterOf: Map<string, string>): string[] {
  const filters = [...new Set(filterOf.values())];
  if (filters.length === 0) return [];
  return groupings(study, subjects).flatMap(([by, groups]) => {
    const differences = filters.flatMap((filter) => {
      const counts = groups.map(
        ([, members]) => members.filter(({ id }) => filterOf.get(id) === filter).length,
      );
      const shares = counts.map((count, at) => count / groups[at][1].length);
      if (Math.max(...shares) - Math.min(...shares) < leastShareGap - 1e-9) return [];
      return `${filter} in ${list(groups.map(([label, { length }], at) => `${counts[at]} of ${length} (${label})`))}`;
    });
    if (differences.length === 0) return [];
    return `The groups by ${by} were filtered differently, which can by itself make their ST-T measures differ: ${differences.join("; ")}.`;
  });
}

/** How many of some subjects are against each reference. The 12-lead ECG has its own, and is not counted. */
function referencesOf(
  subjects: MeasuredSubject[],
  stated: Map<string, string | undefined>,
): Screening["references"] {
  const mapped = subjects.filter(({ pointSet }) => pointSet.kind !== "twelve-lead");
  return tally(mapped.map(({ id }) => stated.get(id) ?? "")).map(([reference, subjects]) => ({
    reference: reference || undefined,
    subjects,
  }));
}

function referenceWarnings(references: Screening["references"]): string[] {
  const raw = references.find(({ reference }) => reference === biosemiReference);
  const counts = references.map(
    ({ reference = "the reference of the recording", subjects }) =>
      `${reference} in ${plural(subjects, "subject")}`,
  );
  return [
    references.length > 1 &&
      `Subjects with different references are compared, which can by itself make their maps and indices differ: ${list(counts)}. Set recordings.reference to leads that all of them have.`,
    raw &&
      `No reference is stated for ${plural(raw.subjects, "BDF recording")}. A raw BioSemi file is recorded against one electrode, which changes every map and index. Set recordings.reference to the limb electrodes, to average, or to as-recorded.`,
  ].filter((warning) => typeof warning === "string");
}

function controlWarnings({ settings }: Study, { cohorts }: Comparison): string[] {
  const warnings: string[] = [];
  const subjects = cohorts[0]?.subjects ?? [];
  const controls = subjects.filter(servesAsControl).length;
  if (controls > 0 && controls <= enoughControls && subjects.length > 1) {
    warnings.push(
      `With only ${plural(controls, "control")}, every vulnerability index is based on few comparisons, and is higher than it would be in a larger study.`,
    );
  }
  const late = cohorts
    .flatMap(({ subjects }) => subjects)
    .filter(({ quality }) => ruleReason(settings.exclude, quality));
  if (late.length > 0) {
    warnings.push(
      `analysis.exclude is applied only once. It left ${plural(late.length, "more subject")} with few acceptable controls. Such subjects are flagged but included.`,
    );
  }
  return warnings;
}

export function screenStudy(
  study: Study,
  outcomes: KeptOutcome[],
  comparison: Comparison,
): { screening: Screening; warnings: string[] } {
  const { cohorts, reasons, qualities } = comparison;
  const included = cohorts.flatMap(({ subjects }) => subjects);
  const filterOf = new Map<string, string>();
  outcomes.forEach(({ highPass }, row) => {
    if (highPass && reasons[row] === undefined)
      filterOf.set(study.subjects[row].id, describeHighPass(highPass));
  });
  const stated = new Map(study.subjects.map(({ id }, row) => [id, outcomes[row].reference]));
  const references = (study.maps ? [] : cohorts).map(({ subjects }) => referencesOf(subjects, stated));
  const flagged = flagNames.flatMap((flag) => {
    const members = included.filter(({ quality }) => quality?.flags.includes(flag));
    const controls = members.filter(({ isControl }) => isControl).length;
    return members.length > 0 ? { flag, subjects: members.length, controls } : [];
  });
  const undone = (study.maps ? [] : included).flatMap(({ id }) => [
    ...new Set(study.edits.get(id)?.undo?.map(describeExchange)),
  ]);
  const byRule = reasons.filter(
    (reason, row) => reason && reason === ruleReason(study.settings.exclude, qualities[row]),
  );
  return {
    screening: {
      excluded: byRule.length,
      flagged,
      undone: tally(undone).map(([fault, subjects]) => ({ fault, subjects })),
      filters: tally([...filterOf.values()]).map(([filter, subjects]) => ({ filter, subjects })),
      references: references[0] ?? [],
    },
    warnings: [
      ...filterWarnings(study, cohorts[0]?.subjects.filter(({ isRepeat }) => !isRepeat) ?? [], filterOf),
      ...references.flatMap(referenceWarnings),
      ...controlWarnings(study, comparison),
    ],
  };
}
