import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import { mean, sampleStandardDeviation } from "simple-statistics";
import { strategies, type Strategy } from "../../core/simulation/tissue/ecg/forward-model.js";
import { describeChanges } from "../../core/simulation/tissue/experiment/keys.js";
import type { Outcome, SimulationRun } from "../../core/simulation/tissue/experiment/run.js";
import { notice, table } from "../common/index.js";
import { describeGrids } from "./grids.js";
import { symbols } from "./results.js";

const cases = ["1", "2", "3", "3*"] as const;
const twoDecimals = (value: number) => value.toFixed(2);
const stepsOf = ({ parameters: { steps } }: Outcome) =>
  `${steps.upstrokeMs} / ${steps.plateauMs} / ${steps.restMs}`;

/** Changes that no other column shows. */
function otherChanges(run: SimulationRun, { parameters }: Outcome): string {
  const { upstrokeMs, plateauMs, restMs } = run.parameters.steps;
  const slab = { ...parameters.slab, spacingCm: run.parameters.slab.spacingCm };
  const steps = { ...parameters.steps, upstrokeMs, plateauMs, restMs };
  const pacing = { ...parameters.pacing, durationS: run.parameters.pacing.durationS };
  const analysis = { ...parameters.analysis, beats: run.parameters.analysis.beats };
  return describeChanges(run, {
    seed: run.seed,
    parameters: { ...parameters, slab, steps, pacing, analysis },
  });
}

function valuesOf(outcome: Outcome, strategy: Strategy): Record<string, number | undefined> {
  const rows = outcome.table.filter((row) => row.strategy === strategy);
  return {
    sigmaPhi: rows[0].sigma_phi_ms,
    sTheta: rows[0].s_theta_ms,
    ...Object.fromEntries(rows.map((row) => [`v${row.case}`, row.v_theory_ms])),
  };
}

const valueColumns = (format: (value: never) => string) => [
  { key: "sigmaPhi", label: symbols.sigmaPhi(), format },
  { key: "sTheta", label: symbols.sTheta(), format },
  ...cases.map((name) => ({ key: `v${name}`, label: `V, case ${name}`, format })),
];

function runTable(run: SimulationRun, strategy: Strategy): HTMLElement {
  const rows = [run, ...run.comparisons].map((outcome) => ({
    grid: outcome.parameters.slab.spacingCm,
    steps: stepsOf(outcome),
    length: `${outcome.parameters.pacing.durationS} / ${outcome.parameters.analysis.beats}`,
    seed: outcome.seed,
    other: otherChanges(run, outcome),
    ...valuesOf(outcome, strategy),
  }));
  const columns = [
    { key: "grid", label: "Grid (cm)" },
    { key: "steps", label: "Steps (ms)" },
    { key: "length", label: "Seconds / beats" },
    { key: "seed", label: "Seed" },
    ...(rows.some(({ other }) => other) ? [{ key: "other", label: "Other changes" }] : []),
    ...valueColumns(twoDecimals),
  ];
  const caption = `The simulation again with other grids, time steps (upstroke / plateau / rest) and seeds, in ms, by strategy ${strategy}. The first row is the run above; fluctuation and spread are those of case 1. Compare only rows that last as long and analyse as many beats: a short run still drifts, and has another RR series.`;
  return table(rows, { columns, caption, name: `simulation comparisons, strategy ${strategy}` });
}

function seedTable(run: SimulationRun, strategy: Strategy): HTMLElement | null {
  const groups = new Map<string, Outcome[]>();
  for (const outcome of [run, ...run.comparisons]) {
    const key = describeChanges(run, { ...outcome, seed: run.seed });
    const group = groups.get(key) ?? [];
    if (!group.some(({ seed }) => seed === outcome.seed)) groups.set(key, [...group, outcome]);
  }
  const rows = [...groups].flatMap(([changes, group]) => {
    if (group.length < 2) return [];
    const runs = group.map((outcome) => valuesOf(outcome, strategy));
    const summaries = Object.keys(runs[0]).map((key) => {
      const values = runs.flatMap((each) => each[key] ?? []);
      const complete = values.length === runs.length;
      return [
        key,
        complete
          ? `${twoDecimals(mean(values))} ± ${twoDecimals(sampleStandardDeviation(values))}`
          : undefined,
      ];
    });
    return { changes: changes || "none", seeds: group.length, ...Object.fromEntries(summaries) };
  });
  if (rows.length === 0) return null;
  const columns = [
    { key: "changes", label: "Changes" },
    { key: "seeds", label: "Seeds" },
    ...valueColumns(String),
  ];
  const caption = `Mean ± SD over seeds, in ms, by strategy ${strategy}. A seed sets the channel counts, the gating noise and a synthetic RR series.`;
  return table(rows, { columns, caption, name: `simulation seeds, strategy ${strategy}` });
}

/** How the spread and the theoretical V change with the grid, the time steps and the seed. */
export function simulationComparisons(run: SimulationRun): HTMLElement {
  if (run.comparisons.length === 0) {
    return notice(
      "This run was not repeated. Give repolar simulate the option --seeds, or comparisons in a parameter file.",
    );
  }
  const choice = Inputs.radio(strategies, { label: "Strategy", value: "A" });
  const tables = () =>
    html`<div>
      ${describeGrids(run, choice.value)}${runTable(run, choice.value)}${seedTable(run, choice.value)}
    </div>`;
  const holder = html`<div class="simulation-results">${tables()}</div>`;
  choice.addEventListener("input", () => holder.replaceChildren(tables()));
  return html`<div>${choice}${holder}</div>`;
}
