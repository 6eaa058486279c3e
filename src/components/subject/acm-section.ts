import { html } from "htl";
import { correlationBand } from "../../core/contours/levels.js";
import { acmBand, acmOutline } from "../../core/indices/acm-cells.js";
import { acmSize, autocorrelationMap, type AutocorrelationMap } from "../../core/indices/acm.js";
import type { PointSet } from "../../core/maps/map-types.js";
import { unavailable } from "../../core/result.js";
import { fixed } from "../../core/text.js";
import { figure } from "../common/index.js";
import { formatValue } from "../maps/drawing.js";
import { acmFigure, mapFigure } from "../maps/index.js";
import type { ShownSubject } from "./load-subject.js";
import { formatMs } from "./traces.js";

/** Gains digits where rounding would carry r into the next band. */
function formatR(r: number): string {
  const digits = [3, 4, 5].find(
    (digits) => correlationBand(Number(r.toFixed(digits))) === correlationBand(r),
  );
  return fixed(r, digits ?? 8);
}

function acmExplorer(name: string, { cells, maps, timesMs }: AutocorrelationMap, pointSet: PointSet): Node {
  const holders = [html`<div></div>`, html`<div></div>`];
  const readout = html`<p class="map-readout" aria-live="polite"></p>`;
  function show(...pair: [number, number]): void {
    pair.forEach((step, side) => {
      const title = `Map ${step + 1}, at ${formatMs(timesMs[step])}`;
      holders[side].replaceChildren(mapFigure(maps[step], pointSet, { title, unit: "mV" }));
    });
    readout.textContent = `Maps ${pair[0] + 1} and ${pair[1] + 1}: r = ${formatR(cells[pair[1] * acmSize + pair[0]])}.`;
  }
  const [meanR, minR] = acmOutline(cells);
  const least = cells.indexOf(minR);
  const cell: [number, number] = [least % acmSize, Math.floor(least / acmSize)];
  show(...cell);
  const content = html`<div class="map-row">
      ${acmFigure(cells, { title: name, width: 230, cell, onCell: show })}${holders}
    </div>
    ${readout}`;
  const caption = `The ${name} autocorrelation map, and the two maps of the outlined cell, each on its own scale. Mean r is ${formatValue(meanR)}, the lowest r is ${formatR(minR)}, and r ≥ 0.9 covers ${formatValue(acmBand(cells, 0.9).pct)}% of the area.`;
  return figure(content, { caption, name: `${name} ACM` });
}

/** The autocorrelation maps of the ST-T, QRS and QT intervals. Pointing at a cell shows its two maps. */
export function subjectAcms({ beat, projection }: ShownSubject): HTMLElement {
  if (!beat || !projection)
    return html`<p>An autocorrelation map needs a recording whose leads give maps.</p>`;
  const { qrsOnsetMs, qrsOffsetMs, tOffsetMs } = beat.marks;
  const spans = [
    ["ST-T", qrsOffsetMs, tOffsetMs],
    ["QRS", qrsOnsetMs, qrsOffsetMs],
    ["QT", qrsOnsetMs, tOffsetMs],
  ] as const;
  const parts = spans.map(([name, fromMs, toMs]) => {
    const acm =
      toMs === undefined
        ? unavailable("the T offset is not measurable")
        : autocorrelationMap(beat.representative, fromMs, toMs, projection);
    return acm.ok
      ? acmExplorer(name, acm, projection.pointSet)
      : html`<p>There is no ${name} autocorrelation map: ${acm.reason}.</p>`;
  });
  return html`<div>${parts}</div>`;
}
