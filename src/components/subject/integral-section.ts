import { html } from "htl";
import { holdsTime, integralMaps } from "../../core/maps/integrals.js";
import type { MapValues, PointSet } from "../../core/maps/map-types.js";
import { mapMeasures, type Extreme } from "../../core/maps/measures.js";
import { intervalNames, intervals } from "../../core/reports/gallery/cards.js";
import { figure, table } from "../common/index.js";
import { checkbox, controlRow, labelled } from "../maps/controls.js";
import { formatValue } from "../maps/drawing.js";
import { mapKey, mapRow } from "../maps/index.js";
import type { ShownSubject } from "./load-subject.js";

type TitledMap = { title: string; values: MapValues };

function mapsOf({ measures, beat, projection }: ShownSubject): TitledMap[] {
  if (measures)
    return intervals.map((interval) => ({
      title: intervalNames[interval],
      values: measures.integrals[interval],
    }));
  if (!beat || !projection) return [];
  // Without a T wave there is still a QRS map, which does not depend on the third mark.
  const marks = { ...beat.marks, tOffsetMs: beat.marks.qrsOffsetMs + 1e-3 };
  if (!holdsTime(beat.representative, marks.tOffsetMs)) return [];
  return [{ title: intervalNames.qrs, values: integralMaps(beat.representative, marks, projection).qrs }];
}

function measuresTable(maps: TitledMap[], pointSet: PointSet): Node {
  const place = ({ point, row, column }: Extreme): string =>
    row ? `${point} (row ${row}, column ${column})` : point;
  const rows = maps.map(({ title, values }) => {
    const { maximum, minimum, peakToPeak, extrema } = mapMeasures(values, pointSet);
    return {
      title,
      maximum: maximum.value,
      maximumAt: place(maximum),
      minimum: minimum.value,
      minimumAt: place(minimum),
      peakToPeak,
      extrema,
    };
  });
  const columns = [
    { key: "title", label: "Map" },
    { key: "maximum", label: "Maximum", format: formatValue },
    { key: "maximumAt", label: "Point of maximum" },
    { key: "minimum", label: "Minimum", format: formatValue },
    { key: "minimumAt", label: "Point of minimum" },
    { key: "peakToPeak", label: "Peak to peak", format: formatValue },
    ...(pointSet.kind === "grid" ? [{ key: "extrema", label: "Extrema" }] : []),
  ];
  return table(rows, { columns, caption: "Measures of the integral maps, in mV·ms.", name: "map measures" });
}

/** The QRS, ST-T and QRST integral maps with their measures. */
export function subjectMaps(subject: ShownSubject): HTMLElement {
  const { projection, measures } = subject;
  const pointSet = measures?.pointSet ?? projection?.pointSet;
  const maps = mapsOf(subject);
  if (!pointSet || maps.length === 0) return html`<p>The leads gave no maps.</p>`;
  const shared = checkbox(true);
  const sites = checkbox(true);
  const hasSites = pointSet.kind === "grid" && projection?.electrodes !== undefined;
  const controls = controlRow(
    labelled("One scale for all", shared),
    hasSites && labelled("Electrodes", sites),
  );
  const holder = html`<div></div>`;
  const update = (): void =>
    holder.replaceChildren(
      mapRow(maps, pointSet, {
        shared: shared.checked,
        electrodes: sites.checked ? projection?.electrodes : undefined,
        rebuiltLeads: projection?.rebuiltLeads,
      }),
    );
  controls.oninput = update;
  update();
  const dots = hasSites
    ? " Dots are electrodes, and rings are rebuilt electrodes. The map is estimated between them."
    : "";
  const lack = measures ? "" : " Without a T offset there is no ST-T or QRST map.";
  return html`<div>
    ${controls}${figure(holder, { caption: `Integral maps. ${mapKey(pointSet)}${dots}${lack}`, name: "integral maps" })}
    ${measuresTable(maps, pointSet)}
  </div>`;
}
