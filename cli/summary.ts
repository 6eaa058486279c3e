import type { Analysis } from "../loaders/analysis/analyse.js";
import { commonWarnings } from "../src/core/cohort/warnings.js";
import { warn } from "./options.js";

const mostLines = 10;

/** Tells the user who was excluded and what looked wrong. */
export function printSummary({ info, rows, outcomes, measuredCount }: Analysis): void {
  info.warnings.forEach(warn);
  for (const { example, subjects } of commonWarnings(outcomes.map(({ warnings }) => warnings)).slice(
    0,
    mostLines,
  )) {
    const { id } = rows[outcomes.findIndex(({ warnings }) => warnings.includes(example))];
    warn(`subject ${id}${subjects > 1 ? ` and ${subjects - 1} more` : ""}: ${example}`);
  }
  const excluded = rows.filter(({ status }) => status === "excluded");
  for (const { id, reason } of excluded.slice(0, mostLines)) console.error(`Excluded ${id}: ${reason}`);
  if (excluded.length > mostLines)
    console.error(`Excluded ${excluded.length - mostLines} more; results.csv gives the reasons.`);
  if (info.otherPointSets.length > 0)
    warn("subjects have maps on different point sets; the reports use the largest set alone.");
  const source = info.synthetic ? " (synthetic data)" : "";
  console.error(
    `${rows.length - excluded.length} of ${rows.length} subjects included${source}; ${measuredCount} measured in this run.`,
  );
}
