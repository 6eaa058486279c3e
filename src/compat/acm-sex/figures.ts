import { html } from "htl";
import { autocorrelationMap } from "../../core/indices/acm.js";
import { colourAt } from "../../components/charts/chart.js";
import { groupPlot } from "../../components/charts/group-plot.js";
import { intervalPlot } from "../../components/charts/interval-plot.js";
import { figure } from "../../components/common/figure.js";
import type { Study } from "../../components/common/study-rows.js";
import { subjectLink } from "../../components/common/text.js";
import { acmFigure } from "../../components/maps/acm-figure.js";
import { mapKey, mapRow } from "../../components/maps/map-figure.js";
import { measureLabel } from "./columns.js";
import { type AcmSexReport } from "./report.js";

const typeName = (type: string): string => (type === "unclassified" ? "Unclassified" : `Type ${type}`);

/** The paper shows the sequence behind its example of type II. */
async function sequence({ perSubject }: AcmSexReport, study: Study): Promise<HTMLElement | ""> {
  const example = perSubject?.examples.find(({ type }) => type === "II") ?? perSubject?.examples[0];
  const { beat, projection } = (example && (await study.detail(example.id))) ?? {};
  if (!example || !projection || beat?.marks.tOffsetMs === undefined) return "";
  const acm = autocorrelationMap(
    beat.representative,
    beat.marks.qrsOffsetMs,
    beat.marks.tOffsetMs,
    projection,
  );
  if (!acm.ok) return "";
  const maps = acm.maps.map((values, map) => ({ title: String(map + 1), values }));
  return figure(mapRow(maps, projection.pointSet, { unit: "mV", compact: true, width: 108 }), {
    name: "st-t map sequence",
    caption: html`<span
      >The isopotential maps of ${subjectLink(example.id)}
      (${typeName(example.type).replace(/^./, (first) => first.toLowerCase())}), from the QRS offset to the T
      offset, on one scale, with their extremes in mV. ${mapKey(projection.pointSet)}</span
    >`,
  });
}

function examples({ perSubject }: AcmSexReport): HTMLElement | "" {
  if (!perSubject) return "";
  const maps = perSubject.examples.map(({ type, cells }) =>
    acmFigure(cells, { title: typeName(type), width: 164 }),
  );
  const who = perSubject.examples.map(
    ({ id, sex }, at) => html`${at > 0 ? ", " : ""}${subjectLink(id)}${sex ? ` (${sex})` : ""}`,
  );
  const blanks = perSubject.examples.some(({ cells }) => cells.some(Number.isNaN))
    ? " Maps under the noise floor are blank."
    : "";
  return figure(html`<div class="map-row">${maps}</div>`, {
    name: "acm types",
    caption: html`<span
      >An example of each type that occurs, in bands of 0.1; the axes number the maps. Each is the subject
      with its type's median mean r: ${who}.${blanks}</span
    >`,
  });
}

function means({ meanAcms }: AcmSexReport): HTMLElement | "" {
  if (meanAcms.length === 0) return "";
  const maps = meanAcms.map(({ sex, n, cells }) =>
    acmFigure(cells, { title: `${sex === "male" ? "Men" : "Women"}, n = ${n}`, width: 240 }),
  );
  return figure(html`<div class="map-row">${maps}</div>`, {
    name: "mean acm by sex",
    caption: "The mean autocorrelation map, cell by cell over all 21 maps.",
  });
}

function bySex({ perSubject, measures }: AcmSexReport): HTMLElement | "" {
  if (!measures || !perSubject?.dots.length) return "";
  const plots = perSubject.dots.map(({ key, groups: [men, women] }) =>
    groupPlot(
      // The sexes keep the colours that they have on the other pages.
      [
        { label: "Men", values: men, colour: colourAt(1) },
        { label: "Women", values: women, colour: colourAt(0) },
      ],
      { yLabel: measureLabel(measures[key]), width: 320 },
    ),
  );
  const { men } = measures.acm_mean_r;
  const isThinned = men.ok && men.n > perSubject.dots[0].groups[0].length;
  return figure(plots, {
    name: "acm measures by sex",
    caption: `Mean r and T maximum by sex, with quartiles and medians.${isThinned ? " The dots are a seeded draw." : ""}`,
  });
}

function sensitivity(report: AcmSexReport): HTMLElement | "" {
  const kinds = { unchanged: "unchanged", marks: "marks moved", floor: "noise floor" };
  const rows = (report.sensitivity?.scenarios ?? []).flatMap(({ label, kind, meanRTest: test }) =>
    test.ok
      ? {
          label,
          group: kinds[kind],
          estimate: test.estimate,
          low: test.interval?.[0],
          high: test.interval?.[1],
        }
      : [],
  );
  if (rows.length === 0) return "";
  return figure(intervalPlot(rows, { xLabel: "Mean r, men − women", reference: 0 }), {
    name: "acm sensitivity",
    caption:
      "The sex difference in mean r with its 95% interval, as the marks move and as near-flat maps are left out.",
  });
}

/** The figures of the ACM page. One that the study cannot support is empty text. */
export async function acmSexFigures(
  report: AcmSexReport,
  study: Study,
): Promise<Record<"sequence" | "examples" | "means" | "bySex" | "sensitivity", HTMLElement | "">> {
  return {
    sequence: await sequence(report, study),
    examples: examples(report),
    means: means(report),
    bySex: bySex(report),
    sensitivity: sensitivity(report),
  };
}
