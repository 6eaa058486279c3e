import { personColumns } from "../../src/core/cohort/people.js";
import type { Cohort, Covariates, MeasuredSubject, ResultRow } from "../../src/core/cohort/subject.js";
import type { VulnerabilityIndices } from "../../src/core/indices/vulnerability/index.js";
import { standingValues } from "../../src/core/measures/evaluate.js";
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

function fillMeasures(row: Row, { subject, cohort, indices, compared }: Place): void {
  const idAt = (index?: number): string | undefined =>
    index === undefined ? undefined : cohort.subjects[index].id;
  for (const { name, column } of cohort.measures ?? [])
    row[column] = subject.values[name] ?? compared.values[name];
  row.vi_min_control = idAt(indices.minControl);
  row.vi_best_control = idAt(indices.bestControl);
  row.point_set = subject.pointSet.key;
}

/** Only an ordinary word gets a capital, since the case of a name such as aVR or recordings.gain matters. */
const sentence = (clause: string): string =>
  `${clause.replace(/^[a-z]+(?=[:,]? )/, capitalise).replace(/\.$/, "")}.`;

function remarks({ subject: { vIndex, whyEmpty }, compared }: Place): string[] {
  const byReason = new Map<string, string[]>();
  for (const [family, reason] of Object.entries(Object.assign({}, compared.whyEmpty, whyEmpty)))
    byReason.set(reason, [...(byReason.get(reason) ?? []), family]);
  const notes = [...byReason].map(
    ([reason, families]) => `The ${list(families)} could not be computed: ${reason}`,
  );
  return vIndex?.ok && vIndex.caution ? [...notes, `The V-index is doubtful: ${vIndex.caution}`] : notes;
}

/** The rows of results.csv, in the order of the subject table. */
export function resultRows(
  study: Study,
  outcomes: KeptOutcome[],
  { reasons, qualities, cohorts, indices }: Comparison,
  measures: MeasureInfo[],
): Row[] {
  const flagsColumn = measures.find(({ name }) => name === "flags")?.column as string;
  const columns = [
    ...study.covariates,
    ...["id", "status", "reason", "age", "sex", "role"],
    ...measures.map(({ column }) => column),
    ...["vi_min_control", "vi_best_control", "point_set", "marks"],
    ...(study.keys.subjects.person === undefined ? [] : personColumns),
    "notes",
  ];
  // Copies of one row share their shape, which takes far less time and memory than giving each its keys.
  const blank = Object.fromEntries(columns.map((column) => [column, undefined])) as unknown as Row;
  const sets = cohorts.map((cohort, set) => ({ cohort, indices: indices[set], next: 0 }));
  const knownNotes = new Map<string, string>();

  /** Each cohort is in the order of the table. */
  function placeOf(id: string): Place | undefined {
    const set = sets.find(({ cohort, next }) => cohort.subjects[next]?.id === id);
    if (!set) return undefined;
    const { cohort } = set;
    const [subject, indices] = [cohort.subjects[set.next], set.indices[set.next++]];
    return { subject, cohort, indices, compared: standingValues({ subject, indices, cohort }) };
  }

  function joined(notes: string[]): string | undefined {
    const key = notes.join("\n");
    if (!knownNotes.has(key)) knownNotes.set(key, [...new Set(notes)].map(sentence).join(" "));
    return knownNotes.get(key) || undefined;
  }

  return study.subjects.map((entry, at): Row => {
    const [outcome, quality, place] = [outcomes[at], qualities[at], placeOf(entry.id)];
    const row = { ...blank };
    Object.assign(row, entry.covariates);
    row.id = entry.id;
    row.status = place ? "ok" : "excluded";
    row.reason = reasons[at];
    row.age = entry.age;
    row.sex = entry.sex;
    row.role = study.keys.controls && (entry.isControl ? "control" : "patient");
    if (place) fillMeasures(row, place);
    row.marks = outcome.beatCount === 0 ? undefined : outcome.hasManualMarks ? "manual" : "detected";
    // An excluded subject keeps its grade, and so its place in the order of review.
    row.quality = quality?.grade;
    row.quality_score = quality?.score;
    row[flagsColumn] = flagsCell(quality);
    if (entry.person)
      [row.person, row.reported] = [entry.person, place && !place.subject.isRepeat ? "yes" : "no"];
    row.notes = joined(
      entry.notes.concat(
        outcome.warnings,
        quality?.reasons ?? [],
        outcome.notes,
        place ? remarks(place) : [],
      ),
    );
    return row;
  });
}
