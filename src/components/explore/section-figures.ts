/** The figures of outcomes, follow-up and repeats. */
import * as Plot from "@observablehq/plot";
import { axisLabel, type SubjectRow } from "../../core/reports/explore/columns.js";
import { outcomeName, type OutcomeAnswer } from "../../core/reports/explore/outcome.js";
import type { SurvivalAnswer, SurvivalGroup } from "../../core/reports/explore/survival.js";
import { personMeans, type WithinAnswer } from "../../core/reports/explore/within-people.js";
import { capitalise } from "../../core/text.js";
import { chart, colourAt, dashAt, emptyChart, type LegendEntry } from "../charts/chart.js";
import { intervalPlot, regressionPlot } from "../charts/index.js";
import { figure } from "../common/index.js";
import { rocPlot } from "./figures.js";

/** The lines of more people than this hide each other. */
const mostPeople = 100;
const atRiskRowPx = 16;

export function outcomeFigure({
  question,
  title,
  marker,
  band,
  observed,
  curves,
  cutoff,
}: OutcomeAnswer): HTMLElement {
  const chance = regressionPlot(observed, {
    xLabel: capitalise(axisLabel(marker)),
    yLabel: `Chance of ${outcomeName(question.outcome)}`,
    curves: band.length > 0 ? [{ label: "logistic fit", points: band }] : [],
    width: 440,
    height: 350,
  });
  const hasFit = band.length + observed.length > 0;
  const ofFit = `${capitalise(title)}${band.length > 0 ? ", with its 95% confidence band" : ""}.${observed.length > 0 ? " Each dot is the observed share in one of several groups of equal size." : ""} `;
  return figure([...(hasFit ? [chance] : []), rocPlot(curves, { width: 340, cutoff })], {
    name: `outcome against ${marker.name}`,
    caption: `${hasFit ? ofFit : ""}An ROC curve shows how well a marker separates the two outcomes.`,
  });
}

function survivalPlot(groups: SurvivalGroup[], xLabel: string, yLabel: string): HTMLElement {
  if (groups.length === 0) return emptyChart();
  const ticks = groups[0].atRisk.map(({ time }) => time);
  const last = Math.max(...ticks, ...groups.map(({ curve }) => curve[curve.length - 1].time));
  const marginBottom = 62 + atRiskRowPx * groups.length;
  const step = { x: "time", curve: "step-after" } as const;
  const draw = (): Plot.PlotOptions => ({
    height: 280 + marginBottom,
    marginTop: 28,
    marginLeft: 44,
    marginBottom,
    x: { domain: [0, last], ticks, label: xLabel, labelAnchor: "center", labelArrow: false, labelOffset: 36 },
    y: { domain: [0, 1], label: yLabel, labelArrow: false, grid: true, ticks: 5 },
    marks: [
      Plot.text(["Number at risk"], { frameAnchor: "bottom-left", dy: 54, dx: -40 }),
      groups.map(({ curve, atRisk }, at) => [
        // More bands than two could not be told apart.
        groups.length > 2
          ? null
          : Plot.areaY(curve, { ...step, y1: "low", y2: "high", fill: colourAt(at), fillOpacity: 0.14 }),
        Plot.line(curve, {
          ...step,
          y: "survival",
          stroke: colourAt(at),
          strokeDasharray: dashAt(at),
          strokeWidth: 2,
        }),
        Plot.vector(
          curve.filter(({ censored }) => censored),
          { x: "time", y: "survival", shape: "spike", r: 0, length: 5, stroke: colourAt(at), strokeWidth: 1 },
        ),
        Plot.dot([0], {
          frameAnchor: "bottom-left",
          dx: -34,
          dy: 49 + atRiskRowPx * (at + 1),
          r: 4,
          fill: colourAt(at),
        }),
        Plot.text(atRisk, {
          x: "time",
          text: ({ n }) => String(n),
          frameAnchor: "bottom",
          dy: 54 + atRiskRowPx * (at + 1),
        }),
      ]),
    ],
  });
  const legend = groups.map(({ label }, at): LegendEntry => ({
    label,
    colour: colourAt(at),
    shape: "line",
    dash: dashAt(at),
  }));
  return chart(
    draw,
    { width: 540, description: `Kaplan–Meier curves: ${legend.map(({ label }) => label).join("; ")}` },
    legend,
  );
}

export function survivalFigure({
  question: { outcome, time, predictor },
  groups,
  hazards,
}: SurvivalAnswer): HTMLElement {
  const isExact = groups.some(({ curve }) => curve[0].censored !== undefined);
  const plots = [survivalPlot(groups, time, `Share without ${outcomeName(outcome)}`)];
  let caption = `Kaplan–Meier curves${groups.length > 2 ? "" : " with their 95% confidence bands"}. ${isExact ? "A tick marks the end of a follow-up without the event." : "They are drawn at equal steps of time."}`;
  if (hazards) {
    plots.push(
      intervalPlot(hazards.periods, { xLabel: "Log hazard ratio", reference: hazards.overall, width: 300 }),
    );
    caption +=
      " The check of Cox's model gives the log hazard ratio from early to late events, by their scaled Schoenfeld residuals. If hazards are proportional, all lie near the line of the whole follow-up.";
  }
  return figure(plots, { name: `survival by ${predictor}`, caption });
}

type PersonPoint = { person: unknown; x: number; y: number };

/** A thin line for each person, under the mean line of a trend. With `levels`, x counts them. */
function peoplePlot(points: PersonPoint[], { x, y, band = [], levels }: WithinAnswer): HTMLElement {
  const [xLabel, yLabel] = [x, y].map((column) => capitalise(axisLabel(column)));
  const own = { x: "x", y: "y", z: "person", stroke: colourAt(0) };
  const draw = (width: number): Plot.PlotOptions => ({
    height: 330,
    marginTop: 28,
    marginLeft: 48,
    marginBottom: levels ? 56 : 42,
    inset: 6,
    x: levels
      ? { domain: [-0.4, levels.length - 0.6] }
      : { label: xLabel, labelAnchor: "center", labelArrow: false, ticks: width / 90 },
    y: { label: yLabel, labelArrow: false, grid: true, nice: true, ticks: 6 },
    marks: [
      levels &&
        Plot.axisX([...levels.keys()], {
          label: xLabel,
          labelAnchor: "center",
          labelArrow: false,
          tickFormat: (at: number) => levels[at],
          lineWidth: (width - 70) / levels.length / 12,
          textOverflow: "ellipsis",
        }),
      Plot.line(points, { ...own, sort: "x", strokeOpacity: 0.35, strokeWidth: 1 }),
      Plot.dot(points, { ...own, r: 1.8, strokeOpacity: 0.6, strokeWidth: 1 }),
      Plot.areaY(band, { x: "x", y1: "low", y2: "high", fillOpacity: 0.14 }),
      Plot.line(band, { x: "x", y: "y", strokeWidth: 2.5 }),
    ],
  });
  return chart(draw, {
    width: levels ? 460 : 640,
    description: `${yLabel} against ${xLabel}, person by person`,
  });
}

/** Without `recordings` it shows what the summaries alone allow. */
export function withinFigure(answer: WithinAnswer, recordings: readonly SubjectRow[]): HTMLElement {
  const { x, y, band = [], levels, tests, title } = answer;
  const all: PersonPoint[] = levels
    ? levels.flatMap((level, at) =>
        Array.from(personMeans(recordings, y.name, x.name, level), ([person, mean]) => ({
          person,
          x: at,
          y: mean,
        })),
      )
    : recordings
        .map((row) => ({ person: row.person, x: Number(row[x.name]), y: Number(row[y.name]) }))
        .filter((point) => !Number.isNaN(point.x + point.y));
  const people = [...new Set(all.map(({ person }) => person))];
  const every = Math.ceil(people.length / mostPeople);
  const drawn = new Set(people.filter((_, at) => at % every === 0));
  const plots =
    all.length + band.length > 0
      ? [
          peoplePlot(
            all.filter(({ person }) => drawn.has(person)),
            answer,
          ),
        ]
      : [];
  const captions = [`${capitalise(title)}.`];
  if (all.length > 0)
    captions.push(
      `A thin line joins one person's values${every > 1 ? `, for ${drawn.size} of the ${people.length} people` : ""}.`,
    );
  if (band.length > 0)
    captions.push("The heavy line is the mixed model's mean, with its 95% confidence band.");
  if (levels) {
    const changes = tests.flatMap(({ key, question, result }) =>
      key.startsWith("paired") && result.ok
        ? {
            label: question,
            estimate: result.estimate,
            low: result.interval?.[0],
            high: result.interval?.[1],
          }
        : [],
    );
    plots.push(intervalPlot(changes, { xLabel: `Change in ${axisLabel(y)}`, reference: 0, width: 360 }));
    captions.push("The mean changes have 95% intervals, which are not adjusted for their number.");
  }
  return figure(plots.length > 0 ? plots : emptyChart(), {
    name: `${y.name} within people`,
    caption: captions.join(" "),
  });
}
