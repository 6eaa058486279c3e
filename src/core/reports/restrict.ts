import type { MeasuredSubject, SubjectRow } from "../cohort/subject.js";
import { isInSubset, type Subset } from "../cohort/subset.js";
import { vulnerabilityIndices, type VulnerabilityIndices } from "../indices/vulnerability/index.js";
import { standingValues } from "../measures/evaluate.js";
import type { ReportSource } from "./run.js";

function narrowed(
  source: ReportSource,
  subjects: MeasuredSubject[],
  rows: SubjectRow[],
  recordings?: SubjectRow[],
): ReportSource {
  return {
    ...source,
    cohort: { ...source.cohort, subjects },
    rows,
    recordings,
    selected: rows,
    soundIndices: undefined,
  };
}

/**
 * A report's input as if the study had selected only a subset. What depends on the controls is computed again,
 * unless the `known` indices of that subset are given.
 */
export function restrict(
  source: ReportSource,
  subset?: Subset | ((row: SubjectRow) => boolean),
  known?: VulnerabilityIndices[],
): ReportSource {
  const isKept =
    typeof subset === "function" ? subset : (row: SubjectRow): boolean => isInSubset(row, subset);
  const kept = [...source.rows.keys()].filter((at) => isKept(source.rows[at]));
  const subjects = kept.map((at) => source.cohort.subjects[at]);
  const idAt = (at?: number): string | undefined => (at === undefined ? undefined : subjects[at].id);
  const indices = known ?? vulnerabilityIndices(subjects, source.settings);
  const shared = source.measures.filter(({ sharesControls }) => sharesControls);
  const cohort = { subjects };
  const rows = subjects.map((subject, at) => {
    const { values } = standingValues({ subject, indices: indices[at], cohort });
    const original = source.rows[kept[at]];
    // Spreading keeps the shape but copies each number, which is most of a row's memory. Assigning shares them again.
    const row = Object.assign({ ...original }, original);
    for (const { name, column } of shared) row[column] = values[name];
    row.vi_min_control = idAt(indices[at].minControl);
    row.vi_best_control = idAt(indices[at].bestControl);
    return row;
  });
  // All of a person's recordings must rest on the same controls, so these keep the study's own indices.
  const recordings = source.repeats ? source.recordings?.filter(isKept) : rows;
  return narrowed(source, subjects, rows, recordings);
}

/** The controls alone. Nobody is compared with a patient, so their values stay as they are. */
export function withoutPatients(source: ReportSource): ReportSource {
  const rows = source.rows.filter((_, at) => source.cohort.subjects[at].isControl);
  const subjects = source.cohort.subjects.filter(({ isControl }) => isControl);
  const recordings = source.repeats ? source.recordings?.filter(({ role }) => role === "control") : rows;
  return narrowed(source, subjects, rows, recordings);
}
