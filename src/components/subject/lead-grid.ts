import { scaleLinear, tickStep } from "d3";
import type { Marks, Recording } from "../../core/signal/recording.js";
import { draw, formatLevel, image, label } from "../maps/drawing.js";
import { rangeOf, timeSpanOf, tracePath } from "./traces.js";

export interface LeadGridOptions {
  width: number;
  marks: Partial<Marks>;
  /** What is wrong with each faulty lead. */
  faults: Map<string, string>;
  onLead?(name: string): void;
}

const gap = 8;
const nameHeight = 13;

/** Every lead in a small panel of its own, on one scale that the sound leads set. */
export function leadGrid(beat: Recording, { width, marks, faults, onLead }: LeadGridOptions): SVGSVGElement {
  const { leads } = beat;
  const isDense = leads.length > 32;
  const columns = Math.max(
    1,
    Math.min(Math.max(3, leads.length), Math.floor((width + gap) / (isDense ? 88 : width < 500 ? 100 : 145))),
  );
  const [cellWidth, cellHeight] = [(width + gap) / columns - gap, isDense ? 52 : 84];
  const [least, greatest] = rangeOf(
    leads.filter(({ name }) => !faults.has(name)).map(({ samplesMv }) => samplesMv),
  );
  const y = scaleLinear([least, greatest], [cellHeight - 2, 2]).clamp(true);
  const x = scaleLinear(timeSpanOf(beat), [0, cellWidth]);
  const markPath = Object.values(marks)
    .map((timeMs) => (timeMs === undefined ? "" : `M${x(timeMs)},0v${cellHeight}`))
    .join("");
  const pitch = cellHeight + nameHeight + gap;

  const cells = leads.map(({ name, samplesMv }, index) => {
    const fault = faults.get(name);
    const text = fault ? `${name}: ${fault}` : name;
    const room = Math.floor(cellWidth / 5.2);
    const cell = draw(
      "g",
      {
        transform: `translate(${(index % columns) * (cellWidth + gap)},${Math.floor(index / columns) * pitch + nameHeight})`,
        class: fault ? "lead-cell lead-faulty" : "lead-cell",
        cursor: onLead && "pointer",
      },
      draw("title", {}, text),
      draw("rect", {
        width: cellWidth,
        height: cellHeight,
        fill: "currentColor",
        "fill-opacity": fault ? 0.12 : 0.04,
      }),
      draw("path", { d: `M0,${y(0)}h${cellWidth}`, stroke: "currentColor", "stroke-opacity": 0.2 }),
      draw("path", { d: markPath, class: "beat-mark", stroke: "currentColor", "stroke-opacity": 0.6 }),
      draw("path", {
        d: tracePath(samplesMv, cellWidth, y),
        fill: "none",
        stroke: "currentColor",
        "stroke-linejoin": "round",
      }),
      label(0, -3, text.length > room ? `${text.slice(0, room - 1)}…` : text, {
        class: "map-small",
        fill: "currentColor",
      }),
    );
    if (onLead) cell.onclick = () => onLead(name);
    return cell;
  });

  const barMv = tickStep(0, greatest - least, 4);
  const barHeight = y(least) - y(least + barMv);
  const bottom = Math.ceil(leads.length / columns) * pitch + barHeight;
  const barWidth = x(beat.startMs + 200);
  const calibration = [
    draw("path", {
      d: `M1,${bottom - barHeight}V${bottom}h${barWidth}`,
      fill: "none",
      stroke: "currentColor",
    }),
    label(barWidth + 8, bottom, `${formatLevel(barMv)} mV, 200 ms`, { class: "map-muted" }),
  ];
  return image(
    width,
    bottom + 4,
    `The beat in each of ${leads.length} leads, ${faults.size} of them faulty`,
    cells,
    calibration,
  );
}
