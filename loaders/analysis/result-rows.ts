import type { Cohort, Covariates, MeasuredSubject, ResultRow } from "../../src/core/cohort/subject.js";
import type { VulnerabilityIndices } from "../../src/core/indices/vulnerability/index.js";
import { cohortMeasures } from "../../src/core/measures/evaluate.js";
import type { MeasureInfo, MeasureValues } from "../../src/core/measures/measure.js";
import { flagsCell } from "../../src/core/measures/quality.js";
import { capitalise, list } from "../../src/core/text.js";
import type { Study } from "../study/study.js";
import type { Comparison } from "./compare.js";
import type { KeptOutcome } from "./outcome-store.js";

export type Row = ResultRow & Covariates;

/** An included subject, with what its cohort gave it. */
interface Place {
  subject: MeasuredSubject;
  cohort: Cohort;
  indices: VulnerabilityIndices;
  compared: MeasureValues;
}

function measuredCells({ subject, cohort, indices, compared }: Place): [string, Row[string]][] {
  const idAt = (index?: number): string | undefined =>
    index === undefined ? undefined : cohort.subjects[index].id;
  return [
    ...(cohort.measures ?? []).map(({ name, column }): [string, Row[string]] => [
      column,
      subject.values[name] ?? compared.values[name],
    ]),
    ["vi_min_control", idAt(indices.minControl)],
    ["vi_best_control", idAt(indices.bestControl)],
    ["point_set", subject.pointSet.key],
  ];
}

/** Only an ordinary word gets a capital, since the case of a name such as aVR or recordings.gain matters. */
const sentence = (clause: string): string =>
  `${clause.replace(/^[a-z]+(?=[:,]? )/, capitalise).replace(/\.$/, "")}.`;

function remarks({ subject: { vIndex, whyEmpty }, compared }: Place): string[] {
  const byReason = new Map<string, string[]>();
  for (const [family, reason] of Object.entries({ ...compared.whyEmpty, ...whyEmpty }))
    byReason.set(reason, [...(byReason.get(reason) ?? []), family]);
  return [
    ...[...byReason].map(([reason, families]) => `The ${list(families)} could not be computed: ${reason}`),
    ...(vIndex?.ok && vIndex.caution ? [`The V-index is doubtful: ${vIndex.caution}`] : []),
  ];
}

/** The rows of results.csv, in the order of the subject table. */
export function resultRows(
  study: Study,
  outcomes: KeptOutcome[],
  { reasons, qualities, cohorts, indices }: Comparison,
  measures: MeasureInfo[],
): Row[] {
  const flagsColumn = measures.find(({ name }) => name === "flags")?.column as string;
  const places = new Map<string, Place>();
  cohorts.forEach((cohort, set) => {
    cohortMeasures(cohort.subjects, { indices: indices[set] }).forEach((compared, at) => {
      const subject = cohort.subjects[at];
      places.set(subject.id, { subject, cohort, indices: indices[set][at], compared });
    });
  });
  return study.subjects.map((entry, row): Row => {
    const outcome = outcomes[row];
    const quality = qualities[row];
    const place = places.get(entry.id);
    const notes = new Set([
      ...entry.notes,
      ...outcome.warnings,
      ...(quality?.reasons ?? []),
      ...outcome.notes,
      ...(place ? remarks(place) : []),
    ]);
    return {
      ...entry.covariates,
      id: entry.id,
      status: place ? "ok" : "excluded",
      reason: reasons[row],
      age: entry.age,
      sex: entry.sex,
      role: study.keys.controls && (entry.isControl ? "control" : "patient"),
      ...(place && Object.fromEntries(measuredCells(place))),
      marks: outcome.beatCount === 0 ? undefined : outcome.hasManualMarks ? "manual" : "detected",
      // An excluded subject keeps its grade, and so its place in the order of review.
      quality: quality?.grade,
      quality_score: quality?.score,
      [flagsColumn]: flagsCell(quality),
      ...(entry.person && {
        person: entry.person,
        reported: place && !place.subject.isRepeat ? "yes" : "no",
      }),
      notes: [...notes].map(sentence).join(" ") || undefined,
    };
  });
}
