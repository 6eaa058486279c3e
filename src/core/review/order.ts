import type { ResultRow } from "../cohort/subject.js";

/**
 * The order of review. First come the subjects that the analysis itself excluded, some of whom a mark can save;
 * then the rest by rising quality.
 */
export function worstFirst<Row extends ResultRow>(subjects: Row[], excludedInReview: string[]): Row[] {
  const isDecided = new Set(excludedInReview);
  const rank = ({ id, status, quality_score: score }: Row): number =>
    status === "excluded" && !isDecided.has(id) ? -1 : (score ?? 2);
  return subjects.toSorted((a, b) => rank(a) - rank(b));
}
