import { html } from "htl";
import { notice, subjectLink, table } from "../common/index.js";
import type { ShownSubject } from "./load-subject.js";
import { describeSubject, measureNames, type SubjectRow } from "./measures.js";

/** A link to another page of the site, from a page at any depth. */
export function pageLink(address: string, text: string): HTMLElement {
  return html`<a href=${new URL(address, (subjectLink("") as HTMLAnchorElement).href).href}>${text}</a>`;
}

function whyUnknown({ study, id }: ShownSubject): Node {
  if (!study.info.publishesSubjects) return html`This site holds no data of single subjects.`;
  const cause = id === undefined ? "No subject is chosen." : `This study has no subject “${id}”.`;
  return html`${cause} Choose one in the ${pageLink("gallery.html", "gallery")}.`;
}

function measuresTable(row: SubjectRow, covariates: string[]): Node {
  const columns = [...measureNames.keys(), ...covariates].filter(
    (column) => column !== "age" && row[column] !== undefined,
  );
  const rows = columns.map((column) => {
    const [measure, unit = ""] = measureNames.get(column) ?? [column];
    return { measure, value: row[column], unit };
  });
  if (rows.length === 0) return html`<span></span>`;
  const labels = { measure: "Measure", value: "Value", unit: "Unit" };
  return table(rows, {
    columns: Object.entries(labels).map(([key, label]) => ({ key, label })),
    caption: "The subject's row of results.",
    name: `subject ${row.id}`,
  });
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
  const isMeasured = subject.beat ?? subject.measures;
  return html`<div class=${isMeasured ? null : "subject-unknown"}>
    <h1>Subject ${row.id}</h1>
    <p class="subject-links">
      <span>${describeSubject(row) || "Age and sex unknown"}</span
      >${neighbour(-1, "Previous:")}${neighbour(1, "Next:")}${pageLink("gallery.html", "Gallery")}${reviewLink}
    </p>
    ${row.status === "excluded" ? notice(`${row.reason?.replace(/\.?$/, ".")} This subject counts in no result.`, { label: "Excluded" }) : null}
    ${row.notes ? notice(row.notes) : null}
  </div>`;
}

/** The subject's measures and covariates. */
export function subjectTable({ study, row }: ShownSubject): Node {
  return row ? measuresTable(row, study.info.covariates) : html`<span></span>`;
}
