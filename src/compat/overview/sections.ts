import { html } from "htl";
import { plural } from "../../core/text.js";
import type { Study } from "../../components/common/study-rows.js";
import { table } from "../../components/common/table.js";
import { notice, subjectLink } from "../../components/common/text.js";
import { subscripted } from "../text.js";
import { type OverviewReport } from "./report.js";

const measureRows: [column: string, label: string, digits: number][] = [
  ["age", "Age (years)", 1],
  ["rr_ms", "RR interval (ms)", 0],
  ["qrs_ms", "QRS duration (ms)", 0],
  ["qt_ms", "QT interval (ms)", 0],
  ["stt_ms", "ST-T duration (ms)", 0],
  ["vi_min", "VI_min (mV·ms)", 2],
  ["vi_mean", "VI_mean (mV·ms)", 2],
  ["acm_mean_r", "ACM mean r", 3],
  ["t_max_mv", "T maximum (mV)", 2],
  ["v_index_ms", "V-index (ms)", 1],
];

const pageTitles: Record<string, string> = {
  "vi-rr": "VI and RR",
  "vi-age": "VI and age",
  "acm-sex": "ACM and sex",
  papers: "Papers and this cohort",
  "v-index": "V-index",
  gallery: "Gallery",
  explore: "Explore",
};

const fileContents: Record<string, string> = {
  "results.csv": "every selected subject, with its measures or the reason for its exclusion",
  "results-dictionary.csv": "the label, unit, meaning and source of each column of results.csv",
  "beats.csv": "the marks of every beat, and whether it was used",
  "maps.csv": "the QRS, ST-T and QRST integral maps",
  "findings.json": "every test and fit on this site",
  "provenance.json": "hashes of the inputs, the settings, the seed and the versions",
};

const subjects = (count: number): string => plural(count, "subject");

/** How many subjects were selected, included and reviewed, in a few sentences. */
export function describeCohort({ info }: Study, { counts }: OverviewReport): string {
  const { tableRows, selected, included, controls, manual, fair, poor, withoutIndex } = counts;
  const selection =
    selected < tableRows
      ? `selects ${selected} of the table's ${tableRows} subjects`
      : `lists ${subjects(selected)}`;
  const grades = Object.entries({ poor, fair }).flatMap(([grade, count]) =>
    count > 0 ? `${grade} for ${subjects(count)}` : [],
  );
  return [
    `The study ${selection}: ${included} included, ${selected - included || "none"} excluded.`,
    info.hasControls && `Vulnerability indices are taken against the controls (${subjects(controls)}).`,
    withoutIndex > 0 &&
      `There is no acceptable control, and so no vulnerability index, for ${subjects(withoutIndex)}.`,
    fair + poor > 0 &&
      `Signal quality is ${grades.join(" and ")}; such recordings are included, and come first in the review.`,
    manual > 0 && `The marks of ${subjects(manual)} are manual.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function formatSpread(
  { n, mean, sd }: { n: number; mean?: number; sd?: number },
  size: number,
  digits: number,
): string | undefined {
  if (mean === undefined) return undefined;
  return `${mean.toFixed(digits)}${sd === undefined ? "" : ` ± ${sd.toFixed(digits)}`}${n < size ? ` (n = ${n})` : ""}`;
}

/** The mean and SD of each measure, for all included subjects and by sex and role. */
export function cohortTable({ groups }: OverviewReport): HTMLElement {
  if (groups.length === 0) return notice("No subject could be measured, so there is nothing to report.");
  const row = (measure: string, cell: (group: (typeof groups)[number]) => string | undefined): object => ({
    Measure: measure,
    ...Object.fromEntries(groups.map((group) => [group.label, cell(group)])),
  });
  const rows = measureRows
    .filter(([column]) => groups[0].measures[column]?.n > 0)
    .map(([column, label, digits]) =>
      row(label, ({ measures, size }) => formatSpread(measures[column], size, digits)),
    );
  return table([row("Subjects", ({ size }) => String(size)), ...rows], {
    caption: "The cohort, as mean ± SD. Where some subjects lack a value, n counts those who have one.",
    name: "cohort",
  });
}

/** Who was excluded, and why. */
export function exclusionTable(study: Study, { counts }: OverviewReport): HTMLElement {
  const count = counts.selected - counts.included;
  if (count === 0) return html`<p>No subject was excluded.</p>`;
  if (!study.info.publishesSubjects)
    return html`<p>Excluded: ${subjects(count)}. This site holds no per-subject data.</p>`;
  return table(
    study.subjects.filter(({ status }) => status === "excluded"),
    {
      columns: [
        { key: "id", label: "Subject", format: subjectLink },
        { key: "reason", label: "Reason" },
      ],
      caption: `Excluded from every result: ${subjects(count)}.`,
      name: "exclusions",
    },
  );
}

/** Faults in the study's files that did not stop the analysis but may have made its numbers wrong. */
export function studyWarnings({ info }: Study, report: OverviewReport): HTMLElement {
  const ofRecordings = report.warnings.map(
    ({ example, subjects: count }) => `${subjects(count)}${count > 1 ? ", for example" : ""}: ${example}`,
  );
  const items = [...info.warnings, ...ofRecordings].map((text) => html`<li>${text}</li>`);
  return items.length === 0
    ? html`<div></div>`
    : html`<div class="warning" role="note">
        <ul>
          ${items}
        </ul>
      </div>`;
}

/** Each report's main results, leading to its page. */
export function mainFindings(report: OverviewReport): HTMLElement {
  const sections = report.mainFindings.map(
    ({ page, summary }) =>
      html`<p>
        <a href=${`./${page}.html`}><b>${pageTitles[page] ?? page}</b></a
        >. ${subscripted(summary.join(" "))}
      </p>`,
  );
  return html`<div>${sections}</div>`;
}

/** Links to the result files. */
export function downloadList(study: Study, { downloads }: OverviewReport): HTMLElement {
  const items = downloads.map(
    (name) =>
      html`<li>
        <a href=${study.url(`../downloads/${name}`)} download=${name}>${name}</a>: ${fileContents[name]}
      </li>`,
  );
  return html`<ul>
    ${items}
  </ul>`;
}
