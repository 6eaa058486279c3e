import * as Plot from "@observablehq/plot";
import { axisLabel, membersOf, numbersOf, type SubjectRow } from "../../core/reports/explore/columns.js";
import type { Exploration } from "../../core/reports/explore/exploration.js";
import type { RocPoint } from "../../core/stats/index.js";
import { capitalise } from "../../core/text.js";
import { chart, colourAt, dashAt, emptyChart, type ChartOptions, type LegendEntry } from "../charts/chart.js";
import { groupPlot, intervalPlot, regressionPlot } from "../charts/index.js";
import { figure } from "../common/index.js";
import { subjectUrl } from "../common/text.js";

export interface RocLine {
  label: string;
  /** The `curve` of `rocCurve(cases, controls, {curve: true})`. */
  points: readonly RocPoint[];
}

/** ROC curves on a square, over the diagonal of chance. */
export function rocPlot(
  lines: readonly RocLine[],
  { cutoff, ...options }: ChartOptions & { cutoff?: RocPoint } = {},
): HTMLElement {
  if (lines.length === 0) return emptyChart();
  const draw = (width: number): Plot.PlotOptions => ({
    height: width + 10,
    marginTop: 28,
    marginLeft: 44,
    marginRight: 16,
    marginBottom: 42,
    x: {
      domain: [0, 1],
      label: "1 − specificity",
      labelAnchor: "center",
      labelArrow: false,
      grid: true,
      ticks: 5,
    },
    y: { domain: [0, 1], label: "Sensitivity", labelArrow: false, grid: true, ticks: 5 },
    marks: [
      Plot.line([0, 1], { x: Plot.identity, y: Plot.identity, strokeOpacity: 0.5, strokeWidth: 1 }),
      lines.map(({ points }, index) =>
        Plot.line(points, {
          x: ({ specificity }) => 1 - specificity,
          y: "sensitivity",
          stroke: colourAt(index),
          strokeDasharray: dashAt(index),
          strokeWidth: 2,
        }),
      ),
      cutoff &&
        Plot.dot([cutoff], {
          x: ({ specificity }) => 1 - specificity,
          y: "sensitivity",
          r: 4.5,
          fill: "currentColor",
        }),
    ],
  });
  const legend = lines.map(({ label }, index): LegendEntry => ({
    label,
    colour: colourAt(index),
    shape: "line",
    dash: dashAt(index),
  }));
  if (cutoff) legend.push({ label: "cross-validated cut-off", colour: "currentColor", shape: "dot" });
  const description = `ROC curves: ${lines.map(({ label }) => label).join("; ")}`;
  return chart(draw, { width: 380, description, ...options }, legend);
}

/** A measure's curve, turned over if patients have the lower values. */
export function patientRoc(label: string, points: readonly RocPoint[], tests: Exploration["tests"]): RocLine {
  const area = tests.find(({ key }) => key === "roc")?.result;
  if (!area?.ok || area.estimate >= 0.5) return { label: `higher ${label}`, points };
  const turned = points.map(({ sensitivity, specificity }) => ({
    sensitivity: 1 - sensitivity,
    specificity: 1 - specificity,
  }));
  return { label: `lower ${label}`, points: turned.reverse() };
}

/** The share of each outcome within each group, as stacked bars. */
function sharesPlot(
  [outcomes, groups]: [string[], string[]],
  counts: number[][],
  description: string,
): HTMLElement {
  // There are eight colours, so later outcomes take them again, paler.
  const paint = (index: number): string => (index < 8 ? colourAt(index) : `${colourAt(index)}70`);
  const cells = counts.flatMap((row, group) =>
    row.map((count, outcome) => ({ group: groups[group], outcome, count })),
  );
  if (cells.length === 0) return emptyChart();
  const draw = (): Plot.PlotOptions => ({
    height: 56 + 34 * groups.length,
    marginLeft: 100,
    marginBottom: 42,
    x: { percent: true, label: "Share of the group (%)", labelAnchor: "center", labelArrow: false, ticks: 5 },
    y: { domain: groups, type: "band" },
    color: { type: "identity" },
    marks: [
      Plot.axisY({ label: null, tickSize: 0, lineWidth: 7.5, textOverflow: "ellipsis" }),
      Plot.barX(cells, {
        x: "count",
        y: "group",
        offset: "normalize",
        fill: ({ outcome }) => paint(outcome),
        stroke: "var(--theme-background, white)",
      }),
    ],
  });
  return chart(
    draw,
    { description },
    outcomes.map((label, index) => ({ label, colour: paint(index), shape: "dot" })),
  );
}

/** The figure that fits an exploration. Without `rows` it shows what the summaries alone allow. */
export function explorationFigure(
  { shape, x, y, tests }: Exploration,
  rows: readonly SubjectRow[],
): HTMLElement {
  const [xLabel, yLabel] = [x, y].map((column) => capitalise(axisLabel(column)));
  const title = `${capitalise(y.label)} against ${x.label}`;
  const name = `${y.name} against ${x.name}`;
  if (shape.kind === "counts")
    return figure(sharesPlot(shape.levels, shape.counts, title), { caption: `${title}.`, name });
  if (shape.kind === "trend") {
    const points = rows.map((row) => ({
      x: Number(row[x.name]),
      y: Number(row[y.name]),
      id: row.id,
      href: subjectUrl(row.id),
      group: row.role,
    }));
    const curves = shape.band ? [{ label: "least-squares line", points: shape.band }] : [];
    const caption = `${title}${shape.band ? ", with the line's 95% confidence band from robust errors" : ""}.`;
    return figure(regressionPlot(points, { xLabel, yLabel, curves }), { caption, name });
  }
  const quartiles = shape.groups.flatMap(({ level, summary }) =>
    summary.ok ? { label: level, estimate: summary.median, low: summary.q1, high: summary.q3 } : [],
  );
  const groups = shape.groups.map(({ level }) => {
    const members = membersOf(rows, x.name, level);
    return { label: level, values: numbersOf(members, y.name), ids: members.map(({ id }) => id) };
  });
  const plots = [
    rows.length > 0 ? groupPlot(groups, { yLabel }) : intervalPlot(quartiles, { xLabel: yLabel }),
  ];
  let caption = `${title}, with medians and quartiles.`;
  // Only patients against controls ask how well a measure tells two groups apart.
  if (shape.roc && x.name === "role") {
    plots.push(rocPlot([patientRoc(y.label, shape.roc, tests)], { width: 320 }));
    caption += " The ROC curve shows how well the measure separates patients from controls.";
  }
  return figure(plots, { caption, name });
}
