import { html } from "htl";
import { largestMagnitude } from "../../core/contours/levels.js";
import type { PointSet } from "../../core/maps/map-types.js";
import { cautionNote } from "../../core/reports/caution.js";
import { intervalNames, intervals, type Interval } from "../../core/reports/gallery/cards.js";
import { differenceOfMaps } from "../../core/reports/gallery/group-maps.js";
import {
  smallestGroup,
  type GalleryReport,
  type GroupMaps,
  type MapTest,
} from "../../core/reports/gallery/index.js";
import { formatP } from "../../core/stats/format.js";
import { figure, notice } from "../common/index.js";
import { checkbox, controlRow, labelled, select } from "../maps/controls.js";
import { acmFigure, mapFigure, mapKey } from "../maps/index.js";

function describeTest(test: MapTest, name: string, { names }: PointSet): string {
  if (!test.ok) return `The ${name} maps cannot be compared: ${test.reason}.`;
  const { length } = test.significantPoints;
  const where =
    length > 0
      ? `differ significantly at ${length} of ${names.length} points, marked by ${length > 1 ? "black dots" : "a black dot"}`
      : `do not differ significantly at any of the ${names.length} points`;
  return `The ${name} maps ${where} (permutation test of the whole map, ${formatP(test.p)}). ${cautionNote(test)}`;
}

function groupRows(groups: GroupMaps[], interval: Interval, pointSet: PointSet, shared: boolean): Node[] {
  const summaries = groups.map(({ maps }) => maps[interval]);
  const [meanLimit, sdLimit] = (["mean", "sd"] as const).map((key) =>
    shared ? largestMagnitude(...summaries.map((summary) => summary[key])) : undefined,
  );
  const name = intervalNames[interval];
  const row = (heading: string, figures: (Node | undefined)[], remark?: string): Node =>
    html`<p class="map-readout"><b>${heading}</b></p>
      ${remark ? html`<p class="map-readout map-test">${remark}</p>` : null}
      <div class="map-row">${figures}</div>`;

  const own = groups.map(({ label, n, acm }, index) =>
    row(`${label} (n = ${n})`, [
      mapFigure(summaries[index].mean, pointSet, { title: `Mean ${name}`, limit: meanLimit }),
      mapFigure(summaries[index].sd, pointSet, { title: `SD of ${name}`, limit: sdLimit }),
      acm && acmFigure(acm.cells, { title: `Mean ST-T ACM (n = ${acm.n})`, width: 178 }),
    ]),
  );
  const differences = groups.slice(1).map(({ label, tests }, index) => {
    const { difference, standardised } = differenceOfMaps(summaries[index + 1], summaries[0]);
    const test = tests?.[interval];
    const marked = test?.ok ? test.significantPoints : [];
    const maps = [
      mapFigure(difference, pointSet, { title: `Difference of mean ${name}`, marked }),
      standardised &&
        mapFigure(standardised, pointSet, { title: "Difference in pooled SDs", unit: "SD", marked }),
    ];
    return row(`${label} − ${groups[0].label}`, maps, test && describeTest(test, name, pointSet));
  });
  return [...own, ...differences];
}

/** The mean, SD and difference maps of the report `gallery`, with a choice of grouping and interval. */
export function groupMapsFigure({ pointSet, groupings }: GalleryReport): HTMLElement {
  if (!groupings?.length) return notice(`Group maps need at least ${smallestGroup} included subjects.`);
  const grouping = select(groupings.map(({ name }, index) => [String(index), name]));
  grouping.selectedIndex = Math.min(1, groupings.length - 1);
  const interval = select(intervals.map((key) => [key, intervalNames[key]]));
  interval.value = "qrst";
  const shared = checkbox(true);
  const controls = controlRow(
    labelled("Groups", grouping),
    labelled("Interval", interval),
    labelled("One scale for all groups", shared),
  );
  const maps = html`<div></div>`;

  function update(): void {
    const { groups, leftOut } = groupings[grouping.selectedIndex];
    maps.replaceChildren(...groupRows(groups, interval.value as Interval, pointSet, shared.checked));
    if (leftOut > 0)
      maps.append(html`<p class="map-readout">Subjects in none of these groups: ${leftOut}.</p>`);
  }
  controls.oninput = update;
  update();
  const caption = `Group maps of the chosen integral. ${mapKey(pointSet)}`;
  return html`<div>${controls}${figure(maps, { caption, name: "group maps" })}</div>`;
}
