import type { Cohort, Covariates, MeasuredSubject, ResultRow } from "../../src/core/cohort/subject.js";
import type { VulnerabilityIndices } from "../../src/core/indices/vulnerability/index.js";
import { mapMeasures } from "../../src/core/maps/measures.js";
import type { Study } from "../study/study.js";
import type { SubjectOutcome } from "./subject-job.js";

export type Row = ResultRow & Covariates;

function measuredColumns(
  subject: MeasuredSubject,
  indices: VulnerabilityIndices,
  cohort: Cohort,
): Partial<ResultRow> {
  const acm = subject.acm?.ok ? subject.acm : undefined;
  const vIndex = subject.vIndex?.ok ? subject.vIndex : undefined;
  const qrst = mapMeasures(subject.integrals.qrst, subject.pointSet);
  const idAt = (index?: number): string | undefined =>
    index === undefined ? undefined : cohort.subjects[index].id;
  return {
    rr_ms: subject.rrMs,
    qrs_ms: subject.qrsMs,
    qt_ms: subject.qtMs,
    stt_ms: subject.sttMs,
    vi_min: indices.viMin,
    vi_mean: indices.viMean,
    vi_best: indices.viBest,
    alpha: indices.alpha,
    acceptable: indices.acceptable,
    acm_mean_r: acm?.meanR,
    acm_pct_r90: acm?.pctR90,
    acm_pct_r80: acm?.pctR80,
    acm_type: acm?.type,
    t_max_mv: acm?.tMaxMv,
    t_min_mv: acm?.tMinMv,
    v_index_ms: vIndex?.vIndexMs,
    v_index_low_ms: vIndex?.lowMs,
    v_index_high_ms: vIndex?.highMs,
    v_index_beats: vIndex?.beats,
    vi_min_control: idAt(indices.minControl),
    vi_best_control: idAt(indices.bestControl),
    qrst_max_mv_ms: qrst.maximum.value,
    qrst_max_point: qrst.maximum.point,
    qrst_min_mv_ms: qrst.minimum.value,
    qrst_min_point: qrst.minimum.point,
    qrst_peak_to_peak_mv_ms: qrst.peakToPeak,
    qrst_extrema: qrst.extrema,
    point_set: subject.pointSet.key,
  };
}

const sentence = (clause: string): string => `${clause.replace(/\.$/, "")}.`;

function remarks({ acm, vIndex }: MeasuredSubject, { acceptable }: VulnerabilityIndices): string[] {
  return [
    ...(acceptable === 0 ? ["No vulnerability index: no control is acceptable"] : []),
    ...(acm?.ok === false ? [`No ACM: ${acm.reason}`] : []),
    ...(vIndex?.ok === false ? [`No V-index: ${vIndex.reason}`] : []),
    ...(vIndex?.ok && vIndex.caution ? [`Doubtful V-index: ${vIndex.caution}`] : []),
  ];
}

/** The rows of results.csv, in the order of the subject table. `indices` runs parallel to `cohorts`. */
export function resultRows(
  study: Study,
  outcomes: SubjectOutcome[],
  reasons: (string | undefined)[],
  cohorts: Cohort[],
  indices: VulnerabilityIndices[][],
): Row[] {
  const places = new Map(
    cohorts.flatMap((cohort, set) =>
      cohort.subjects.map(
        (subject, index) => [subject.id, { subject, cohort, indices: indices[set][index] }] as const,
      ),
    ),
  );
  return study.subjects.map((entry, row): Row => {
    const outcome = outcomes[row];
    const place = places.get(entry.id);
    const notes = new Set([
      ...entry.notes,
      ...outcome.warnings,
      ...(outcome.measures?.quality?.reasons ?? []),
      ...outcome.notes,
      ...(place ? remarks(place.subject, place.indices) : []),
    ]);
    return {
      ...entry.covariates,
      id: entry.id,
      status: place ? "ok" : "excluded",
      reason: reasons[row],
      age: entry.age,
      sex: entry.sex,
      role: study.keys.controls && (entry.isControl ? "control" : "patient"),
      ...(place && measuredColumns(place.subject, place.indices, place.cohort)),
      marks: outcome.beats.length === 0 ? undefined : outcome.hasManualMarks ? "manual" : "detected",
      quality: outcome.measures?.quality?.grade,
      quality_score: outcome.measures?.quality?.score,
      notes: [...notes].map(sentence).join(" ") || undefined,
    };
  });
}
