import * as Plot from "@observablehq/plot";
import {
  characterPx,
  chart,
  colourAt,
  emptyChart,
  fontPx,
  type ChartOptions,
  type LegendEntry,
} from "./chart.js";

export interface IntervalRow {
  label: string;
  estimate: number;
  /** An end that is infinite runs to the edge of the chart. */
  low?: number;
  high?: number;
  /** Sets the colour. Rows with one label and different groups are drawn together. */
  group?: string;
}

export interface IntervalPlotOptions extends ChartOptions {
  xLabel: string;
  /** Where to rule a line, such as the value of no effect. */
  reference?: number;
  /** Shades this far either side of the reference, as a margin of equivalence. */
  margin?: number;
}

const linePx = 13;

/** A forest plot: estimates with their intervals. Each label stands above its row, so long ones fit a phone. */
export function intervalPlot(rows: readonly IntervalRow[], options: IntervalPlotOptions): HTMLElement {
  const { xLabel, reference, margin } = options;
  const present = rows.filter(({ estimate }) => Number.isFinite(estimate));
  if (present.length === 0) return emptyChart();
  const groups = [...new Set(present.map(({ group }) => group))];
  const shaded = margin === undefined ? [] : [(reference ?? 0) - margin, (reference ?? 0) + margin];
  const ends = [...present.flatMap(({ estimate, low, high }) => [estimate, low, high]), reference, ...shaded];
  const finiteEnds = ends.filter((end): end is number => Number.isFinite(end));
  const [least, most] = [Math.min(...finiteEnds), Math.max(...finiteEnds)];
  const padding = (most - least || Math.abs(most) || 1) * 0.06;
  const domain = [least - padding, most + padding];
  const within = (value: number): number => Math.max(domain[0], Math.min(domain[1], value));

  function draw(width: number): Plot.PlotOptions {
    const lineWidth = (width - 24) / fontPx;
    let bottom = 0;
    const headings: { label: string; y: number; end: number }[] = [];
    const placed = [...new Set(present.map(({ label }) => label))].flatMap((label) => {
      const y = bottom + 14;
      bottom = y + linePx * Math.ceil((label.length * 0.52) / lineWidth);
      headings.push({ label, y, end: bottom });
      return present
        .filter((row) => row.label === label)
        .map((row) => ({ ...row, y: (bottom += linePx) - 5, colour: colourAt(groups.indexOf(row.group)) }));
    });
    // The reference line is interrupted at each label that reaches it.
    const referencePx = (((reference ?? 0) - domain[0]) / (domain[1] - domain[0])) * (width - 24);
    const crossed = headings.filter(({ label }) => label.length * characterPx > referencePx);
    const pieces = [0, ...crossed.map(({ end }) => end)].map((from, at) => ({
      from,
      to: (crossed[at]?.y ?? bottom + 10) - 2,
    }));
    return {
      height: bottom + 54,
      marginTop: 4,
      marginLeft: 12,
      marginRight: 12,
      marginBottom: 42,
      x: { domain, label: xLabel, labelAnchor: "center", labelArrow: false, grid: true, ticks: width / 90 },
      y: { domain: [bottom + 8, 0], axis: null },
      color: { type: "identity" },
      marks: [
        shaded.length > 0 ? Plot.rect([0], { x1: shaded[0], x2: shaded[1], fillOpacity: 0.1 }) : null,
        Plot.ruleX(reference === undefined ? [] : pieces, {
          x: reference,
          y1: "from",
          y2: "to",
          strokeOpacity: 0.6,
        }),
        // Without these, a label could be read as that of the interval above it.
        Plot.ruleY(headings.slice(1), { y: ({ y }) => y - 8, strokeOpacity: 0.2 }),
        Plot.text(headings, {
          y: "y",
          text: "label",
          frameAnchor: "left",
          lineAnchor: "top",
          lineWidth,
          fill: "currentColor",
          stroke: "var(--theme-background, white)",
        }),
        Plot.ruleY(placed, {
          y: "y",
          x1: ({ low, estimate }) => within(low ?? estimate),
          x2: ({ high, estimate }) => within(high ?? estimate),
          stroke: "colour",
          strokeWidth: 2,
        }),
        Plot.dot(placed, { x: "estimate", y: "y", fill: "colour", r: 4 }),
      ],
    };
  }
  const legend = groups.flatMap((label, index): LegendEntry[] =>
    label === undefined ? [] : [{ label, colour: colourAt(index), shape: "dot" }],
  );
  if (margin !== undefined)
    legend.push({ label: "margin of equivalence", colour: "currentColor", shape: "area" });
  return chart(draw, { description: `Estimates with their intervals: ${xLabel}`, ...options }, legend);
}
