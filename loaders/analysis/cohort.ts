/** From each subject's own outcome to the cohort: who is included, and who is compared with whom. */
import { ruleReason } from "../../src/core/cohort/exclusion.js";
import type { Cohort, Measures } from "../../src/core/cohort/subject.js";
import { subjectValues } from "../../src/core/measures/evaluate.js";
import type { MeasureInfo } from "../../src/core/measures/measure.js";
import type { Study } from "../study/study.js";
import type { KeptOutcome } from "./outcome-store.js";

function checksumOf({ integrals: { qrs, stt } }: Measures): number {
  return qrs.reduce((sum, value, point) => 0.97 * sum + value + Math.PI * stt[point], 0);
}

function haveSameMaps(one: Measures, other: Measures): boolean {
  const isSame = (map: "qrs" | "stt"): boolean =>
    one.integrals[map].every((value, point) => value === other.integrals[map][point]);
  return one.pointSet.key === other.pointSet.key && isSame("qrs") && isSame("stt");
}

/** Why each subject is excluded, if it is: by the analyst, by its recording, by the rule, or as a repeat of an earlier one. */
export function exclusionReasons(study: Study, outcomes: KeptOutcome[]): (string | undefined)[] {
  const withChecksum = new Map<number, number[]>();
  return study.subjects.map(({ id, line }, row) => {
    const { measures, reason } = outcomes[row];
    const byAnalyst = study.edits.get(id)?.exclude;
    if (byAnalyst !== undefined) return `Excluded in review: ${byAnalyst}`;
    if (!measures) return reason;
    const byRule = ruleReason(study.settings.exclude, measures.quality);
    if (byRule) return byRule;
    // Comparing maps finds a copy under another name or in another format too.
    const alike = withChecksum.get(checksumOf(measures));
    const first = alike?.find((other) => haveSameMaps(measures, outcomes[other].measures as Measures));
    if (first === undefined) return void withChecksum.set(checksumOf(measures), [...(alike ?? []), row]);
    const original = study.subjects[first].id;
    return `${study.table.displayName}, row ${line}: this is a duplicate of the ${study.maps ? "maps" : "recording"} of subject "${original}", and would give both a vulnerability index of zero. List each only once.`;
  });
}

/**
 * The included rows that do not stand for their person. A control's recording comes before a patient's, so that
 * the reports hold the very controls that the indices were taken against.
 */
function repeatRows(study: Study, outcomes: KeptOutcome[], reasons: (string | undefined)[]): Set<number> {
  const byQuality = study.keys.subjects.per_person === "best";
  const candidates = study.subjects.flatMap(({ person, isControl, rank }, row) => {
    const { measures } = outcomes[row];
    if (person === undefined || !measures || reasons[row] !== undefined) return [];
    const order = byQuality ? -(measures.quality?.score ?? 0) : (rank ?? Number.MAX_VALUE);
    return { row, key: `${person} ${measures.pointSet.key}`, isControl, order };
  });
  candidates.sort((a, b) => Number(b.isControl) - Number(a.isControl) || a.order - b.order);
  const chosen = new Set<string>();
  return new Set(candidates.flatMap(({ row, key }) => (chosen.has(key) ? row : (chosen.add(key), []))));
}

/** The included subjects by point set, the largest set first. */
export function cohortsOf(
  study: Study,
  outcomes: KeptOutcome[],
  reasons: (string | undefined)[],
  declared: MeasureInfo[],
): Cohort[] {
  const cohorts = new Map<string, Cohort>();
  const repeats = repeatRows(study, outcomes, reasons);
  study.subjects.forEach(({ id, age, sex, isControl, person, covariates, rrMs }, row) => {
    const { measures } = outcomes[row];
    if (!measures || reasons[row] !== undefined) return;
    const { key } = measures.pointSet;
    const cohort = cohorts.get(key) ?? {
      pointSet: measures.pointSet,
      subjects: [],
      hasControls: study.keys.controls !== undefined,
      measures: declared,
    };
    cohorts.set(key, cohort);
    const isRepeat = repeats.has(row);
    // Objects that are spread and then added to each get a shape of their own, which is slow and large.
    const subject = Object.assign(
      { id, age, sex, isControl: isControl && !isRepeat, covariates },
      person && { person, isRepeat },
      measures,
      { rrMs: rrMs ?? measures.rrMs },
    );
    cohort.subjects.push(Object.assign(subject, subjectValues(subject)));
  });
  return [...cohorts.values()].sort((a, b) => b.subjects.length - a.subjects.length);
}
