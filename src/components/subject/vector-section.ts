import { scaleLinear } from "d3";
import { html } from "htl";
import { largestMagnitude } from "../../core/contours/levels.js";
import { integralMaps, mapsAt } from "../../core/maps/integrals.js";
import type { MapValues } from "../../core/maps/map-types.js";
import { trustedLeads, vectorcardiogram } from "../../core/maps/vectorcardiogram.js";
import type { Recording } from "../../core/signal/recording.js";
import { figure } from "../common/index.js";
import { checkbox, controlRow, labelled } from "../maps/controls.js";
import { draw, formatLevel, image, label } from "../maps/drawing.js";
import type { ShownSubject } from "./load-subject.js";
import { faultyLeadsOf, withoutLeads } from "./traces.js";

interface Loop {
  name: string;
  look: string;
  /** X, Y and Z in mV at each millisecond. */
  points: MapValues[];
  area: MapValues;
}

/** Each plane's axes to the right and downward, and the words at its right, bottom, left and top. */
const planes = [
  { title: "Frontal, from the front", across: 0, down: 1, sign: 1, sides: ["left", "feet", "right", "head"] },
  {
    title: "Transverse, from above",
    across: 0,
    down: 2,
    sign: -1,
    sides: ["left", "front", "right", "back"],
  },
  { title: "Sagittal, from the left", across: 2, down: 1, sign: 1, sides: ["back", "feet", "front", "head"] },
];

const size = 288;
const top = 18;
const dotStepMs = 10;

function pointsOf(vector: Recording, fromMs: number, toMs: number): MapValues[] {
  const timesMs = Array.from({ length: Math.ceil(toMs - fromMs) }, (_, step) => fromMs + step);
  return mapsAt(vector, [...timesMs, toMs]);
}

function planeFigure(
  { title, across, down, sign, sides }: (typeof planes)[number],
  loops: Loop[],
): SVGSVGElement {
  const reach = size / 2 - 30;
  const limitMv = largestMagnitude(...loops.flatMap(({ points }) => points)) || 1;
  const scale = scaleLinear([0, limitMv], [0, reach]);
  const place = (point: MapValues): [number, number] => [scale(point[across]), scale(sign * point[down])];
  const barMv = scale.ticks(3)[1];
  const edge = size / 2 - 1;

  function drawLoop({ look, points, area }: Loop): SVGElement {
    const places = points.map(place);
    // An area has no length in mV, so the line gives its direction in space, foreshortened as the plane sees it.
    const toward = place(area.map((part) => (limitMv * part) / (Math.hypot(...area) || 1)));
    const farthest = places.reduce(
      (best, at, index) => (Math.hypot(...at) > Math.hypot(...places[best]) ? index : best),
      0,
    );
    const early = Math.round(0.8 * farthest);
    const [[x, y], [nextX, nextY]] = [places[early], places[Math.min(early + 1, places.length - 1)]];
    const turn = (180 * Math.atan2(nextY - y, nextX - x)) / Math.PI;
    return draw(
      "g",
      { class: look, fill: "currentColor" },
      draw("path", { d: `M0,0L${toward}`, stroke: "currentColor", "stroke-dasharray": "4 3" }),
      draw("path", { d: `M${places.join("L")}`, fill: "none", stroke: "currentColor", "stroke-width": 1.5 }),
      places.flatMap(([cx, cy], ms) => (ms % dotStepMs === 0 ? draw("circle", { cx, cy, r: 1.8 }) : [])),
      draw("path", { d: "M5,0L-4,4V-4Z", transform: `translate(${x},${y}) rotate(${turn})` }),
    );
  }

  const frame = `M${-edge},0H${edge}M0,${-edge}V${edge}M${-edge},${-edge}H${edge}V${edge}H${-edge}Z`;
  return image(
    size,
    top + size + 18,
    `The QRS and T loops. ${title}`,
    label(1, 12, title, { class: "map-title" }),
    draw(
      "g",
      { transform: `translate(${size / 2},${top + size / 2})` },
      draw("path", { d: frame, fill: "none", stroke: "currentColor", "stroke-opacity": 0.2 }),
      draw(
        "g",
        { class: "map-muted" },
        label(edge - 3, -4, sides[0], { "text-anchor": "end" }),
        label(4, edge - 4, sides[1]),
        label(3 - edge, -4, sides[2]),
        label(4, 12 - edge, sides[3]),
      ),
      loops.map(drawLoop),
    ),
    draw("path", { d: `M1,${top + size + 10}h${scale(barMv)}`, stroke: "currentColor", "stroke-width": 2 }),
    label(scale(barMv) + 6, top + size + 14, `${formatLevel(barMv)} mV`),
    loops.map(({ name, look }, index) =>
      label(size - 100 + 58 * index, top + size + 14, name, { class: look, fill: "currentColor" }),
    ),
  );
}

/** The QRS and T loops of the vectorcardiogram in the three planes. */
export function subjectLoops({ beat, projection }: ShownSubject): HTMLElement {
  if (!beat || !projection) return html`<p>The loops need a recording whose leads give maps.</p>`;
  const vector = vectorcardiogram(
    trustedLeads(withoutLeads(beat.representative, faultyLeadsOf(beat)), projection),
  );
  if (!vector.ok) return html`<p>There is no vectorcardiogram: ${vector.reason}.</p>`;
  const { qrsOnsetMs, qrsOffsetMs, tOffsetMs } = beat.marks;
  if (tOffsetMs === undefined) return html`<p>There are no loops: the T offset is not measurable.</p>`;
  const { qrs, stt } = integralMaps(vector, { qrsOnsetMs, qrsOffsetMs, tOffsetMs });
  const loops: Loop[] = [
    { name: "QRS loop", look: "loop-qrs", points: pointsOf(vector, qrsOnsetMs, qrsOffsetMs), area: qrs },
    { name: "T loop", look: "loop-t", points: pointsOf(vector, qrsOffsetMs, tOffsetMs), area: stt },
  ];
  const source =
    vector.source === "measured"
      ? "from the measured X, Y and Z leads"
      : "derived from the 12 leads by Kors' matrix";
  const caption = `The vectorcardiogram, ${source}. Dots are ${dotStepMs} ms apart, and an arrow shows the direction of the loop. Dashed lines give the directions of the QRS and ST-T area vectors; the angle between them in space is the QRS-T angle.`;
  const holder = html`<div class="map-row"></div>`;
  const enlarged = checkbox();
  const update = (): void =>
    holder.replaceChildren(
      ...planes.map((plane) => planeFigure(plane, loops.slice(enlarged.checked ? 1 : 0))),
    );
  enlarged.oninput = update;
  update();
  return html`<div>
    ${controlRow(labelled("Enlarge the T loop", enlarged))}${figure(holder, { caption, name: "vectorcardiogram" })}
  </div>`;
}
