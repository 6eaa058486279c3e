import { html } from "htl";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import { formatMeasureValue } from "../../core/measures/format.js";
import { notice, subjectLink, table } from "../common/index.js";
import type { ShownSubject } from "./load-subject.js";
import { describeFlags, describeSubject, labelsOf, titleWithOrigin, type SubjectRow } from "./measures.js";

/** A link to another page of the site, from a page at any depth. */
export function pageLink(address: string, text: string): HTMLElement {
  return html`<a href=${new URL(address, (subjectLink("") as HTMLAnchorElement).href).href}>${text}</a>`;
}

function whyUnknown({ study, id }: ShownSubject): Node {
  if (!study.info.publishesSubjects) return html`This site has no data of individual subjects.`;
  const cause = id === undefined ? "No subject is chosen." : `This study has no subject “${id}”.`;
  return html`${cause} Choose one in the ${pageLink("gallery.html", "gallery")}.`;
}

function measuresTable(row: SubjectRow, info: StudyInfo): Node {
  const rows = [...info.measures, ...info.covariates.map((column) => labelsOf(info, column))]
    .filter(({ column }) => row[column] !== undefined)
    .map((measure) => ({ ...measure, title: titleWithOrigin(measure), value: row[measure.column] }));
  if (rows.length === 0) return html`<span></span>`;
  return table<(typeof rows)[number]>(rows, {
    columns: [
      {
        key: "title",
        label: "Measure",
        format: (title: string, { meaning }) => html`<span title=${meaning}>${title}</span>`,
      },
      { key: "value", label: "Value", format: formatMeasureValue },
      { key: "unit", label: "Unit" },
      { key: "column", label: "Column" },
    ],
    caption: "The subject's row of results. The note under the heading says why any measure is missing.",
    name: `subject ${row.id}`,
  });
}

function otherRecordings({ study: { info, subjects }, row }: ShownSubject): Node | null {
  const others = info.repeats
    ? subjects.filter((other) => other.person === row?.person && other !== row)
    : [];
  if (others.length === 0) return null;
  const links = others.flatMap(({ id, reported }, at) => [
    at > 0 ? ", " : "",
    subjectLink(id),
    reported === "yes" ? " (used in the reports)" : "",
  ]);
  return html`<p>Other recordings of this person: ${links}.</p>`;
}

/** The subject's heading: who it is, why it is excluded if it is, and the way to its neighbours. */
export function subjectHeading(subject: ShownSubject): HTMLElement {
  const { study, row } = subject;
  if (!row)
    return html`<div class="subject-unknown">
      <h1>Subject</h1>
      ${notice(whyUnknown(subject))}
    </div>`;
  const position = study.subjects.indexOf(row);
  const neighbour = (step: number, text: string): Node | null => {
    const other = study.subjects[position + step];
    return other ? html`<span>${text} ${subjectLink(other.id)}</span>` : null;
  };
  const reviewLink = pageLink(`review.html?id=${encodeURIComponent(row.id)}`, "Review this subject");
  const flags = describeFlags(row, study.info);
  const isMeasured = subject.beat ?? subject.measures;
  return html`<div class=${isMeasured ? null : "subject-unknown"}>
    <h1>Subject ${row.id}</h1>
    <p class="subject-links">
      <span>${describeSubject(row) || "Age and sex unknown"}</span
      >${neighbour(-1, "Previous:")}${neighbour(1, "Next:")}${pageLink("gallery.html", "Gallery")}${reviewLink}
    </p>
    ${row.status === "excluded" ? notice(`${row.reason?.replace(/\.?$/, ".")} This subject is not used in any result.`, { label: "Excluded" }) : null}
    ${otherRecordings(subject)} ${flags ? notice(flags) : null} ${row.notes ? notice(row.notes) : null}
  </div>`;
}

/** The subject's measures and covariates. */
export function subjectTable({ study, row }: ShownSubject): Node {
  return row ? measuresTable(row, study.info) : html`<span></span>`;
}
