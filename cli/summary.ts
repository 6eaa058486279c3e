import type { Analysis } from "../loaders/analysis/analyse.js";
import { flagLabels } from "../src/core/cohort/flags.js";
import { commonWarnings } from "../src/core/cohort/warnings.js";
import { list, plural } from "../src/core/text.js";
import { warn } from "./options.js";

const mostLines = 10;

function printFlags({ info, cohorts }: Analysis): void {
  const { flagged, excluded } = info.screening;
  if (excluded > 0) console.error(`analysis.exclude left out ${plural(excluded, "subject")}.`);
  for (const { flag, subjects, controls } of flagged) {
    const among = info.hasControls ? `, including ${plural(controls, "control")}` : "";
    console.error(`Flagged ${flag} (${flagLabels[flag]}): ${plural(subjects, "included subject")}${among}.`);
  }
  // Having few controls of its own does not make a subject a bad control for others.
  const ids = cohorts
    .flatMap(({ subjects }) => subjects)
    .filter(({ isControl, quality }) => isControl && quality?.flags.some((flag) => flag !== "few-controls"))
    .map(({ id }) => id);
  if (ids.length === 0) return;
  const named = list(
    ids.length > mostLines ? [...ids.slice(0, mostLines), `${ids.length - mostLines} more`] : ids,
  );
  warn(
    `the indices of other subjects depend on ${plural(ids.length, "flagged control")} (${named}). Review the recordings, or set analysis.exclude.`,
  );
}

/** Tells the user who was excluded and what looked wrong. */
export function printSummary(analysis: Analysis): void {
  const { info, rows, outcomes, measuredCount } = analysis;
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
  printFlags(analysis);
  if (info.repeats) {
    const { people, recordings, rule } = info.repeats;
    console.error(
      `${recordings} recordings come from ${plural(people, "person", "people")}. The reports use one recording of each person: ${rule}.`,
    );
  }
  if (info.otherPointSets.length > 0)
    warn("subjects have maps on different point sets; the reports use the largest set alone.");
  const source = info.synthetic ? " (synthetic data)" : "";
  console.error(
    `${rows.length - excluded.length} of ${rows.length} subjects included${source}; ${measuredCount} measured in this run.`,
  );
}
