import { html } from "htl";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import { figure, subjectLink } from "../common/index.js";
import { button, controlRow, labelled } from "../maps/controls.js";
import { vulnerabilityPanel } from "../maps/index.js";
import type { ShownSubject } from "./load-subject.js";
import { formatMeasure, labelsOf, type SubjectRow } from "./measures.js";

function describeMatch(row: SubjectRow, info: StudyInfo): Node {
  const { acceptable, vi_min_control: least, vi_best_control: best } = row;
  if (row.status === "excluded") return html`An excluded subject is not compared with any control.`;
  if (least === undefined || best === undefined) {
    return html`No control is acceptable for this subject, so it has no vulnerability index.`;
  }
  const shown = (column: string): string => formatMeasure(labelsOf(info, column), row[column]);
  return html`${acceptable === 1 ? "One control is" : `${acceptable} controls are`} acceptable. The lowest
  index, ${shown("vi_min")}, is against ${subjectLink(least)}. The best match of QRST maps is
  ${subjectLink(best)}, with ${shown("vi_best")}.`;
}

/** The subject against its matched control, or against any other subject that the reader names. */
export async function subjectControl({ study, row, measures }: ShownSubject): Promise<HTMLElement> {
  if (!row || !measures) return html`<p>Without a QRST map there is nothing to compare with a control.</p>`;
  const { pointSet, integrals } = measures;
  const testId = row.id;
  const field = html`<input type="text" size="14" placeholder="id, then Enter" />` as HTMLInputElement;
  const holder = html`<div></div>`;
  let latestId: string;

  async function panelFor(controlId: string): Promise<Node> {
    if (controlId === testId) return html`<p>A subject is never its own control.</p>`;
    const control = (await study.detail(controlId))?.measures;
    if (!control) return html`<p>This study has no maps of a subject “${controlId}”.</p>`;
    if (control.pointSet.key !== pointSet.key)
      return html`<p>The maps of “${controlId}” lie on other points, so the two cannot be compared.</p>`;
    const other = (await study.entry(controlId))?.row;
    const isRepeat = study.info.repeats && (other?.reported !== "yes" || other.person === row?.person);
    const counts = other?.status === "ok" && other.role !== "patient" && !isRepeat;
    const panel = vulnerabilityPanel(integrals, control.integrals, pointSet, {
      alpha: study.info.settings.alpha,
      testId,
      controlId,
    });
    const caption = `This subject's QRST map, the other's QRS and ST-T maps, and what they leave unexplained.${counts ? "" : " The other is not among this subject's controls, so this comparison is not used in any index."}`;
    return figure(panel, { caption, name: "vulnerability map" });
  }
  async function show(controlId: string): Promise<void> {
    field.value = latestId = controlId;
    const panel = await panelFor(controlId).catch(
      () => html`<p>The maps of “${controlId}” could not be loaded. Reload the page.</p>`,
    );
    if (controlId === latestId) holder.replaceChildren(panel);
  }

  const { vi_min_control: least, vi_best_control: best } = row;
  field.onchange = () => void show(field.value.trim());
  if (least !== undefined) await show(least);
  const shortcut = (text: string, id?: string): Node | undefined =>
    id === undefined ? undefined : button(text, () => void show(id));
  return html`<div>
    <p>${describeMatch(row, study.info)}</p>
    ${controlRow(labelled("Compare with", field), shortcut("Least index", least), shortcut("Best match", best))}${holder}
  </div>`;
}
