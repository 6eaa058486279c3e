import { html } from "htl";
import { largestMagnitude } from "../../core/contours/levels.js";
import { departureMap } from "../../core/maps/departure.js";
import type { IntegralMaps } from "../../core/maps/map-types.js";
import {
  controlMapsFile,
  intervalNames,
  intervals,
  type ControlMaps,
} from "../../core/reports/gallery/cards.js";
import { fixed } from "../../core/text.js";
import { figure, type Study } from "../common/index.js";
import { mapRow } from "../maps/index.js";
import type { ShownSubject } from "./load-subject.js";
import type { SubjectRow } from "./measures.js";

/** The scale reaches at least so many SDs, so that an ordinary subject's maps look pale. */
const leastLimitSd = 4;

/** The maps by which the subject's person is among the controls: its own, or those of another recording. */
async function ownControlMaps(study: Study, row: SubjectRow, key: string): Promise<IntegralMaps | undefined> {
  const standing = study.info.repeats
    ? study.subjects.find((d) => d.person === row.person && d.reported === "yes" && d.point_set === key)
    : row;
  if (standing?.status !== "ok" || standing.role === "patient") return undefined;
  return (await study.detail(standing.id))?.measures?.integrals;
}

/** The subject's QRS, ST-T and QRST maps less the controls' means, in their standard deviations. */
export async function subjectDeparture({ study, row, measures }: ShownSubject): Promise<HTMLElement> {
  if (!row || !measures) return html`<p>Without integral maps there are no departure maps.</p>`;
  const { pointSet, integrals } = measures;
  const controls = (await study.load<ControlMaps>(controlMapsFile))[pointSet.key];
  if (!controls)
    return html`<p>There are no departure maps: no included subject has maps on these points.</p>`;
  const own = await ownControlMaps(study, row, pointSet.key);
  const maps = [];
  for (const interval of intervals) {
    const departure = departureMap(integrals[interval], controls[interval], own?.[interval]);
    if (!departure.ok) return html`<p>There is no departure map: ${departure.reason}.</p>`;
    maps.push({ ...departure, title: intervalNames[interval], values: departure.map });
  }
  const limit = Math.max(leastLimitSd, largestMagnitude(...maps.map(({ map }) => map)));
  const { index, map, controls: count } = maps[intervals.indexOf("qrst")];
  const beyond = map.filter((value) => Math.abs(value) > 2).length;
  const caption = `Departure maps against ${count} ${own ? "other " : ""}controls. The departure index of the QRST map is ${fixed(index, 2)}, and ${beyond} of its ${map.length} points ${beyond === 1 ? "lies" : "lie"} beyond 2 SD.`;
  return figure(mapRow(maps, pointSet, { unit: "SD", limit }), { caption, name: "departure maps" });
}
