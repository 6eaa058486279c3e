import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Study } from "../common/index.js";
import type { SubjectRow } from "./measures.js";

/** All that the site knows of one subject. */
export interface ShownSubject extends SubjectDetail {
  study: Study;
  /** Absent when no id was asked for. */
  id?: string;
  /** Its row of results.csv. Absent when the site has no such subject. */
  row?: SubjectRow;
}

/** Fetches a subject: by default the one that the address names, as in subject.html?id=17. */
export async function loadSubject(
  study: Study,
  id = new URLSearchParams(location.search).get("id") ?? undefined,
): Promise<ShownSubject> {
  const row = study.subjects.find((subject) => subject.id === id);
  return { study, id, row, ...(row && (await study.detail(row.id))) };
}
