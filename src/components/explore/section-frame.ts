/** What the sections on outcomes, follow-up and repeats share: an answer, the form that changes it, and its tests. */
import { html } from "htl";
import { describeSubset, isInSubset } from "../../core/cohort/subset.js";
import { cautionNote } from "../../core/reports/caution.js";
import type { Answer } from "../../core/reports/explore/answer.js";
import type { SubjectRow } from "../../core/reports/explore/columns.js";
import type { ExploreData } from "../../core/reports/explore/offers.js";
import type { Checked } from "../../core/reports/explore/sections.js";
import { notice, type Study } from "../common/index.js";
import { soundNote } from "../common/verdict.js";
import { changedAnalysisNotice, subsetControl } from "../controls/index.js";
import { joinControls } from "../controls/subset-control.js";
import { dataOf } from "./explore-view.js";
import { testTable } from "./tables.js";

export interface Section<Own extends Answer<unknown>> {
  declared?: Checked<Own>;
  /** What the study must have for this section, as a sentence. */
  needs: string;
  /** Absent where the study offers no choice. `read` gives the question, or a sentence on what is still to choose. */
  form?: { inputs: (HTMLElement | undefined)[]; read(): Own["question"] | string };
  answer(data: ExploreData, question: Own["question"]): Own;
  figure(answer: Own, data: ExploreData): HTMLElement;
}

export function sectionOf<Own extends Answer<unknown>>(study: Study, section: Section<Own>): HTMLElement {
  const { declared, needs, form } = section;
  const whole = dataOf(study);
  const [top, bottom] = [html`<div></div>`, html`<div></div>`];

  function show(answer: Checked<Own>, data: ExploreData, changes: string[]): void {
    const { claim, details, cautions, tests, title, sound } = answer;
    const [{ result, question, holmP }] = tests;
    const what = holmP === undefined ? "the result" : `the result for ${question}`;
    const check = soundNote({ tests: { main: result }, sound }, "main", what, { withMainP: true });
    top.replaceChildren(
      html`<div>
        ${changedAnalysisNotice(changes)}
        <div class="finding"><p>${claim} ${cautionNote(result)} ${check}</p></div>
        ${section.figure(answer, data)}
        <p>${details.join(" ")}</p>
        ${cautions.length > 0 ? notice(cautions.join(" "), { label: "Caution" }) : null}
      </div>`,
    );
    bottom.replaceChildren(testTable(tests, title));
  }

  if (!form) {
    const why = study.whole ? "the subjects are not loaded" : "this site has no data of individual subjects";
    const hasRows = study.info.publishesSubjects && !study.whole;
    if (!declared) return html`<p>${hasRows ? needs : `No such analysis is declared, and ${why}.`}</p>`;
    show(declared, whole, []);
    return html`<div class="explore-section">${top}${bottom}</div>`;
  }
  const subset = subsetControl(study);
  const opening = JSON.stringify(form.read());
  function update(question: Own["question"] | string): void {
    if (typeof question === "string") {
      top.replaceChildren(html`<p>${question}</p>`);
      return bottom.replaceChildren();
    }
    const limits = describeSubset(subset.value);
    const isDeclared = declared && JSON.stringify(question) === opening;
    if (isDeclared && limits.length === 0) return show(declared, whole, []);
    const within = (rows: SubjectRow[]): SubjectRow[] => rows.filter((row) => isInSubset(row, subset.value));
    const data = { ...whole, rows: within(whole.rows), recordings: within(whole.recordings) };
    show(section.answer(data, question), data, [
      ...(isDeclared ? [] : ["the question in this section"]),
      ...limits,
    ]);
  }
  const controls = joinControls([...form.inputs, subset], form.read);
  controls.addEventListener("input", () => update(controls.value));
  update(controls.value);
  return html`<div class="explore-section">${top}${controls}${bottom}</div>`;
}
