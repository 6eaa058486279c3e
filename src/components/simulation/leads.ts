import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import type { SimulationRun } from "../../core/simulation/tissue/experiment/run.js";
import type { TableRow } from "../../core/simulation/tissue/experiment/table.js";
import { formatNumber } from "../../core/stats/format.js";
import { figure, notice } from "../common/index.js";
import { leadPlot } from "../v-index/lead-plot.js";

const nameOf = (row: Pick<TableRow, "case" | "strategy">) => row.case + row.strategy;

function leadFigure(run: SimulationRun, row: TableRow): HTMLElement {
  const leads = run.leads.filter((lead) => nameOf(lead) === nameOf(row));
  const series = (["v_estimate_ms", "v_theory_ms"] as const).flatMap((key) => {
    const label = key === "v_theory_ms" ? "theoretical" : "estimated from the ECG";
    return row[key] === undefined
      ? []
      : { label, valuesMs: leads.map((lead) => lead[key]), meanMs: row[key] };
  });
  if (series.length < 2) return notice(`Case ${nameOf(row)} cannot be drawn. ${row.note}`);
  const plot = leadPlot(
    leads.map(({ lead }) => String(lead)),
    series,
  );
  const caption = `The V-index of each synthetic lead in case ${nameOf(row)}, with lines at the means; the true spread is ${formatNumber(row.s_theta_ms)} ms. The paper's Figure 2 is this plot for its case 1B.`;
  return figure(plot, {
    caption,
    name: `V-index by lead, case ${row.strategy}${row.case.replace("*", " stationary")}`,
    synthetic: true,
  });
}

/** The paper's Figure 2, for a case of the reader's choice. */
export function simulationLeads(run: SimulationRun): HTMLElement {
  const rows = new Map(run.table.map((row) => [nameOf(row), row]));
  const choice = Inputs.select(rows, { label: "Case", value: rows.get("1B") });
  const holder = html`<div>${leadFigure(run, choice.value)}</div>`;
  choice.addEventListener("input", () => holder.replaceChildren(leadFigure(run, choice.value)));
  return html`<div>${choice}${holder}</div>`;
}
