import type { SubjectRow } from "../cohort/subject.js";
import { isInSubset, type Subset } from "../cohort/subset.js";
import { vulnerabilityIndices } from "../indices/vulnerability/index.js";
import { cohortMeasures } from "../measures/evaluate.js";
import type { ReportSource } from "./run.js";

/** A report's input as if the study had selected only a subset. What depends on the controls is computed again. */
export function restrict(
  source: ReportSource,
  subset?: Subset | ((row: SubjectRow) => boolean),
): ReportSource {
  const isKept =
    typeof subset === "function" ? subset : (row: SubjectRow): boolean => isInSubset(row, subset);
  const kept = [...source.rows.keys()].filter((at) => isKept(source.rows[at]));
  const subjects = kept.map((at) => source.cohort.subjects[at]);
  const idAt = (at?: number): string | undefined => (at === undefined ? undefined : subjects[at].id);
  const indices = vulnerabilityIndices(subjects, source.settings);
  const shared = source.measures.filter(({ sharesControls }) => sharesControls);
  const rows = cohortMeasures(subjects, { indices }).map(({ values }, at) => ({
    ...source.rows[kept[at]],
    ...Object.fromEntries(shared.map(({ name, column }) => [column, values[name]])),
    vi_min_control: idAt(indices[at].minControl),
    vi_best_control: idAt(indices[at].bestControl),
  }));
  // All of a person's recordings must rest on the same controls, so these keep the study's own indices.
  const recordings = source.repeats ? source.recordings?.filter(isKept) : rows;
  return { ...source, cohort: { ...source.cohort, subjects }, rows, recordings, selected: rows };
}
