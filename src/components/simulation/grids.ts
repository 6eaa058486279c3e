import { html } from "htl";
import { describeChanges } from "../../core/simulation/tissue/experiment/keys.js";
import type { Outcome, SimulationRun } from "../../core/simulation/tissue/experiment/run.js";
import { withSpacing } from "../../core/simulation/tissue/parameters.js";
import { list } from "../../core/text.js";

const spacingOf = ({ parameters }: Outcome): number => parameters.slab.spacingCm;

/** The run and those that differ from it in the grid alone, from coarse to fine. */
function onEachGrid(run: SimulationRun): Outcome[] {
  const alike = [run, ...run.comparisons].filter(
    ({ seed, parameters }) =>
      !describeChanges(run, { seed, parameters: withSpacing(parameters, spacingOf(run)) }),
  );
  return [...new Map(alike.map((outcome) => [spacingOf(outcome), outcome])).values()].sort(
    (a, b) => spacingOf(b) - spacingOf(a),
  );
}

/** Says in words how the spread and V change from grid to grid, if the run was repeated on several. */
export function describeGrids(run: SimulationRun, strategy: string): HTMLElement | null {
  const outcomes = onEachGrid(run);
  if (outcomes.length < 2) return null;
  const tables = outcomes.map(({ table }) => table.filter((row) => row.strategy === strategy));
  const inWords = (values: (number | undefined)[]): string =>
    `${list(values.map((value) => value?.toFixed(1) ?? "unknown"))} ms`;
  const cases = tables[0].map((row, at) => {
    const values = tables.map((rows) => rows[at].v_theory_ms);
    return { name: row.case, values, lastChange: Math.abs((values.at(-1) ?? NaN) - (values.at(-2) ?? NaN)) };
  });
  const [largest] = cases
    .filter(({ lastChange }) => lastChange >= 0)
    .sort((a, b) => b.lastChange - a.lastChange);
  const sentences = [
    `On the grids of ${list(outcomes.map((outcome) => String(spacingOf(outcome))))} cm, the spread is ${inWords(tables.map(([first]) => first.s_theta_ms))}.`,
    ...cases.map(({ name, values }) => `In case ${name}, V is ${inWords(values)}.`),
    largest &&
      `The last refinement still changes V by up to ${largest.lastChange.toFixed(1)} ms, in case ${largest.name}.`,
  ];
  return html`<p>${sentences.join(" ")}</p>`;
}
