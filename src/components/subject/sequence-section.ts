import { html } from "htl";
import { contourLevels, largestMagnitude } from "../../core/contours/levels.js";
import { acmSize } from "../../core/indices/acm-cells.js";
import { holdsTime, mapsAt } from "../../core/maps/integrals.js";
import { clamp } from "../../core/signal/series.js";
import { figure } from "../common/index.js";
import { button, checkbox, controlRow, labelled, responsive } from "../maps/controls.js";
import { draw, pointerIn } from "../maps/drawing.js";
import { mapFigure, mapLegend } from "../maps/map-figure.js";
import { addMarks, beatPlot } from "./beat-plot.js";
import type { ShownSubject } from "./load-subject.js";
import { faultyLeadsOf, formatMs, withoutLeads } from "./traces.js";

const frameMs = 180;
const playerMapWidth = 340;

/** The 21 isopotential maps of the ST-T interval, as a player tied to the RMS curve and as a strip. */
export function subjectSequence({ beat, projection }: ShownSubject): HTMLElement {
  if (!beat || !projection) return html`<p>A sequence needs a recording whose leads give maps.</p>`;
  const { qrsOffsetMs: fromMs, tOffsetMs: toMs } = beat.marks;
  if (toMs === undefined || !holdsTime(beat.representative, toMs))
    return html`<p>Without a T offset there is no ST-T sequence.</p>`;
  const { pointSet } = projection;
  const stepMs = (toMs - fromMs) / (acmSize - 1);
  const timesMs = Array.from({ length: acmSize }, (_, step) => fromMs + step * stepMs);
  const maps = mapsAt(beat.representative, timesMs, projection);
  const sharedLimit = largestMagnitude(...maps);
  const limit = (): number | undefined => (shared.checked ? sharedLimit : undefined);

  const slider = html`<input type="range" min="1" max=${acmSize} step="1" />` as HTMLInputElement;
  const shared = checkbox(true);
  const play = button("Play", () => setPlaying(timer === undefined));
  const frame = html`<div></div>`;
  const strip = html`<div></div>`;
  let timer: ReturnType<typeof setInterval> | undefined;
  let current = maps.findIndex((map) => largestMagnitude(map) === sharedLimit);
  let placeCursor = (): void => undefined;

  function show(step: number): void {
    current = step;
    const title = `Map ${step + 1} of ${acmSize}, at ${formatMs(timesMs[step])}`;
    slider.valueAsNumber = step + 1;
    slider.ariaValueText = title;
    frame.replaceChildren(
      mapFigure(maps[step], pointSet, { title, unit: "mV", limit: limit(), width: playerMapWidth }),
    );
    strip
      .querySelectorAll(".subject-strip > svg")
      .forEach((map, index) => map.classList.toggle("subject-current", index === step));
    placeCursor();
  }
  function setPlaying(isPlaying: boolean): void {
    clearInterval(timer);
    const advance = (): void => (frame.isConnected ? show((current + 1) % acmSize) : setPlaying(false));
    timer = isPlaying ? setInterval(advance, frameMs) : undefined;
    play.textContent = isPlaying ? "Pause" : "Play";
  }
  function choose(step: number): void {
    setPlaying(false);
    show(step);
  }
  function drawStrip(): void {
    const thumbnails = maps.map((map, step) => {
      const thumbnail = mapFigure(map, pointSet, {
        title: `${step + 1} (${formatMs(timesMs[step])})`,
        unit: "mV",
        limit: limit(),
        width: 108,
        compact: true,
      });
      thumbnail.onclick = () => choose(step);
      return thumbnail;
    });
    const legend = shared.checked
      ? mapLegend("Potential", contourLevels(sharedLimit), { unit: "mV" })
      : "Each map has its own scale.";
    strip.replaceChildren(
      html`<div class="map-row subject-strip">${thumbnails}</div>`,
      html`<div class="map-readout">${legend}</div>`,
    );
    show(current);
  }

  const sound = withoutLeads(beat.representative, faultyLeadsOf(beat));
  const curve = responsive((width) => {
    const plot = beatPlot(sound, { width, height: 150 });
    addMarks(plot, beat.marks);
    const cursor = draw("path", {
      class: "beat-cursor",
      d: `M0,${plot.top}V${plot.bottom}`,
      stroke: "currentColor",
      "stroke-width": 2,
    });
    plot.figure.append(cursor);
    placeCursor = () => cursor.setAttribute("transform", `translate(${plot.x(timesMs[current])})`);
    placeCursor();
    plot.figure.onpointerdown = plot.figure.onpointermove = (event) => {
      if (event.buttons === 0) return;
      const timeMs = plot.x.invert(pointerIn(plot.figure, event).x);
      choose(clamp(Math.round((timeMs - fromMs) / stepMs), 0, acmSize - 1));
    };
    return plot.figure;
  });
  curve.className = "subject-curve";
  slider.oninput = () => choose(slider.valueAsNumber - 1);
  shared.oninput = drawStrip;
  drawStrip();

  return html`<div>
    ${controlRow(play, labelled("Map", slider), labelled("One scale for all", shared))}
    ${figure(html`<div class="map-row">${frame}${curve}</div>`, { caption: "The isopotential map at the cursor. Drag along the RMS curve to move it.", name: "isopotential map" })}
    ${figure(strip, { caption: "The 21 maps from QRS offset to T offset, each with its maximum and minimum in mV.", name: "ST-T sequence" })}
  </div>`;
}
