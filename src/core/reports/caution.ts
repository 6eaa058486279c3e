import type { StatisticalResult } from "../stats/result.js";

/** A sentence with the cautions of a result, for a headline that rests on it. It is empty if there are none. */
export function cautionNote(result: StatisticalResult | null | undefined, what?: string): string {
  if (!result?.ok || result.brokenAssumptions.length === 0) return "";
  // The p of a routine check would crowd out the headline's own. The tables of tests have it.
  const clauses = result.brokenAssumptions.join("; ").replace(/ \((Shapiro–Wilk|Levene) [^)]*\)/g, "");
  return `Caution${what ? ` for ${what}` : ""}: ${clauses}.`;
}
