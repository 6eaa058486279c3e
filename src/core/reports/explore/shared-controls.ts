/** What keeps the tests of indices at their level when patients are set against the controls that scored them. */
import { normalCritical, normalTail, solveFalling } from "../../stats/distributions.js";
import type { StatisticalResult } from "../../stats/index.js";
import type { ExploreColumn, SubjectRow } from "./columns.js";

export const sharedControlsCaution =
  "Vulnerability and departure indices are computed against shared controls, so the subjects are not independent observations of them. The estimates and intervals apply to this set of controls, and do not allow for the choice of another.";

/** Says what `withEvenCounts` has done, if it bears on these columns. */
export function evenCountCautions(columns: ExploreColumn[], rows: readonly SubjectRow[]): string[] {
  return columns.some(({ name }) => name === "acceptable") && rows.some(({ role }) => role === "control")
    ? ["A control is never compared with itself, so its count is scaled up to the whole number of controls."]
    : [];
}

/**
 * A control has one comparison fewer than a patient, which with few controls is by itself a significant difference in
 * the acceptable count. So the controls' counts are scaled to the patients' number of comparisons.
 */
export function withEvenCounts(rows: SubjectRow[]): SubjectRow[] {
  const controls = rows.filter(({ role }) => role === "control").length;
  if (controls < 2) return rows;
  return rows.map((row) =>
    row.role === "control" && row.acceptable
      ? { ...row, acceptable: (row.acceptable * controls) / (controls - 1) }
      : row,
  );
}

/** Whether a column tells patients from controls, as `role` does and so does the column that named the controls. */
export function dividesRoles(rows: readonly SubjectRow[], name: string): boolean {
  const valueOfRole = new Map<unknown, unknown>();
  for (const { role, [name]: value } of rows) {
    if (value === undefined) continue;
    if (!valueOfRole.has(role)) valueOfRole.set(role, value);
    else if (valueOfRole.get(role) !== value) return false;
  }
  return valueOfRole.size === 2 && new Set(valueOfRole.values()).size === 2;
}

/**
 * Of a test that estimates each group's spread and one that pools it, that with the larger p. A few controls' skewed
 * indices seldom show their true spread, which misleads the first; the second is misled where the spreads differ.
 */
export function moreCautious(separate: StatisticalResult, pooled: StatisticalResult): StatisticalResult {
  if (!separate.ok || !pooled.ok) return separate;
  const chosen = pooled.p > separate.p ? pooled : separate;
  // Whichever is chosen, unequal spread has been allowed for.
  const { brokenAssumptions } = separate;
  return {
    ...chosen,
    brokenAssumptions,
    notes: [...chosen.notes, "p is the larger of those with separate and pooled variances"],
  };
}

/** How many controls an index is compared with when `against` tells them from patients, and otherwise nothing. */
export function sharedControlCount(
  rows: readonly SubjectRow[],
  { name, sharesControls }: ExploreColumn,
  against: string,
): number | undefined {
  if (!sharesControls || !dividesRoles(rows, against)) return undefined;
  return rows.filter((row) => row.role === "control" && row[name] !== undefined && row[against] !== undefined)
    .length;
}

/**
 * A rank test whose variance is multiplied by m / (m − 1). The m controls score each other, so their indices move
 * together and tell about as much as one fewer would. The factor is calibrated, by bench/patient-null.ts.
 */
export function allowingForControls<Result extends StatisticalResult>(
  controls: number | undefined,
  test: (level: number) => Result,
): Result {
  if (controls === undefined || controls < 2) return test(0.95);
  const stretch = Math.sqrt(controls / (controls - 1));
  const result = test(1 - 2 * normalTail(stretch * normalCritical(0.95)));
  if (!result.ok) return result;
  const z = solveFalling((at) => 2 * normalTail(at), Math.max(result.p, 1e-300), 0, 40);
  const note = `the variance is multiplied by ${controls}/${controls - 1} for shared controls`;
  return {
    ...result,
    level: 0.95,
    p: Math.min(1, 2 * normalTail(z / stretch)),
    notes: [...result.notes, note],
  };
}
