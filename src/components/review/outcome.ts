import { html } from "htl";
import type { Cohort, ResultRow } from "../../core/cohort/subject.js";
import { largestMagnitude } from "../../core/contours/levels.js";
import type { AlphaRule } from "../../core/indices/vulnerability/index.js";
import { intervalNames, intervals } from "../../core/reports/gallery/cards.js";
import type { Result } from "../../core/result.js";
import { indicesWithin, type Remeasured } from "../../core/review/remeasure.js";
import { acmFigure, mapFigure } from "../maps/index.js";
import { formatMeasure, nameOf, type SubjectRow } from "../subject/measures.js";

const columns = [
  "qrs_ms",
  "qt_ms",
  "vi_min",
  "vi_mean",
  "acceptable",
  "acm_mean_r",
  "acm_pct_r90",
  "acm_type",
  "t_max_mv",
] as const;

type Values = Partial<Pick<ResultRow, (typeof columns)[number]>>;

/** The columns of results.csv that follow an edit. The vulnerability indices need the cohort. */
export function valuesOf(
  id: string,
  { marks, acm, integrals, projection }: Remeasured,
  cohort: Cohort | undefined,
  rule: AlphaRule,
): Values {
  const indices =
    cohort?.pointSet.key === projection.pointSet.key ? indicesWithin(cohort, id, integrals, rule) : undefined;
  return {
    qrs_ms: marks.qrsOffsetMs - marks.qrsOnsetMs,
    qt_ms: marks.tOffsetMs - marks.qrsOnsetMs,
    vi_min: indices?.viMin,
    vi_mean: indices?.viMean,
    acceptable: indices?.acceptable,
    ...(acm.ok && {
      acm_mean_r: acm.meanR,
      acm_pct_r90: acm.pctR90,
      acm_type: acm.type,
      t_max_mv: acm.tMaxMv,
    }),
  };
}

/** The values of the last build, above those of the edit if there is one. */
export function valuesTable(built: SubjectRow, edited?: Values): Node {
  const line = (name: string, values?: Values): Node =>
    html`<tr>
      <th scope="row">${name}</th>
      ${columns.map((column) => html`<td data-column=${column}>${formatMeasure(column, values?.[column])}</td>`)}
    </tr>`;
  return html`<table class="review-values">
    <thead>
      <tr>
        <td></td>
        ${columns.map((column) => html`<th scope="col">${nameOf(column)}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${line("As built", built)}${line("Edited", edited)}
    </tbody>
  </table>`;
}

export function outcomeMaps(outcome: Result<Remeasured>): Node[] {
  if (!outcome.ok) return [html`<p class="map-readout">There are no maps: ${outcome.reason}.</p>`];
  const { integrals, acm, projection } = outcome;
  const { pointSet, rebuiltLeads } = projection;
  const electrodes = projection.electrodes?.filter(({ lead }) => rebuiltLeads.includes(lead));
  const limit = largestMagnitude(...intervals.map((interval) => integrals[interval]));
  return [
    ...intervals.map((interval) =>
      mapFigure(integrals[interval], pointSet, {
        title: intervalNames[interval],
        limit,
        width: 232,
        electrodes,
        rebuiltLeads,
      }),
    ),
    acm.ok
      ? acmFigure(acm.cells, { title: "ST-T ACM", width: 140 })
      : html`<p class="map-readout">There is no ACM: ${acm.reason}.</p>`,
  ];
}
