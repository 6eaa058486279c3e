import { html } from "htl";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Cohort } from "../../core/cohort/subject.js";
import { sameEdit, type SubjectEdit } from "../../core/review/edits.js";
import { editedValues, remeasure } from "../../core/review/remeasure.js";
import { rewire, stepsBetween } from "../../core/review/rewire.js";
import type { BeatAnalysis } from "../../core/signal/beat-types.js";
import { leadsAfter } from "../../core/signal/exchanges.js";
import { markKeys } from "../../core/signal/manual-marks.js";
import { button, controlRow, labelled, onWidth, select } from "../maps/controls.js";
import { describeMarks } from "../subject/beat-section.js";
import { leadGrid } from "../subject/lead-grid.js";
import type { SubjectRow } from "../subject/measures.js";
import { withoutLeads } from "../subject/traces.js";
import type { EditStore } from "./edit-store.js";
import { markEditor, type MarkEditor, type ShownMarks } from "./mark-editor.js";
import { outcomeMaps, valuesTable } from "./outcome.js";
import { wiringControls } from "./wiring.js";

export interface ReviewContext {
  store: EditStore;
  info: StudyInfo;
  gain(): number;
  /** The cohort if it has arrived. Asking for it may start its download. */
  cohort(): Cohort | undefined;
}

export interface BeatReview {
  element: HTMLElement;
  /** Draws again whatever an edit, the gain or the cohort's arrival has changed. */
  refresh(): void;
}

const pqCaution =
  " This beat's baseline runs through the PQ segment. If the edit leaves room for a TP segment, the next build will use that, and its maps may differ greatly from these.";

/** One subject's marks and leads to edit, with the maps and indices that follow from them. */
export function beatReview(
  row: SubjectRow,
  detail: SubjectDetail & { beat: BeatAnalysis },
  context: ReviewContext,
): BeatReview {
  const { id } = row;
  const { beat } = detail;
  const { store } = context;
  const curve = html`<div class="review-curve"></div>`;
  const markText = html`<p class="map-readout"></p>`;
  const maps = html`<div class="map-row review-telling"></div>`;
  const values = html`<div class="review-telling" role="group" aria-label="Indices"></div>`;
  const leads = html`<div></div>`;
  const leadList = select(beat.representative.leads.map(({ name }) => [name, name]));
  const leadButton = button("", () => toggleLead(leadList.value));
  const wiring = wiringControls(id, beat, store);
  let editor: MarkEditor | undefined;
  let drawn = { curve: "", leads: "" };
  let frame = 0;

  function beatNow(): BeatAnalysis {
    const rewired = rewire(beat, store.editOf(id).undo ?? []);
    return rewired.ok ? rewired : beat;
  }

  const marksNow = (): ShownMarks => ({ ...beat.marks, ...store.editOf(id).marks });
  const isMarked = (lead: string): boolean => store.editOf(id).badLeads?.includes(lead) ?? false;

  function isInBeat({ marks }: SubjectEdit): boolean {
    const keys = markKeys.filter((key) => marks?.[key] !== undefined);
    return (
      keys.length > 0 && keys.every((key) => beat.manual.includes(key) && beat.marks[key] === marks?.[key])
    );
  }

  function faultsNow(): Map<string, string> {
    const { leadFaults, undone } = beatNow();
    const names = beat.representative.leads.map(({ name }) => name);
    const reviewed = store
      .statesOf(id)
      .flatMap(({ badLeads = [], undo = [] }) => leadsAfter(names, badLeads, stepsBetween(undo, undone)));
    const found = leadFaults.filter(({ lead, fault }) => fault !== "marked bad" || !reviewed.includes(lead));
    const marked = beat.representative.leads.filter(({ name }) => isMarked(name));
    return new Map([
      ...found.map(({ lead, fault }) => [lead, fault] as const),
      ...marked.map(({ name }) => [name, "marked bad"] as const),
    ]);
  }

  function toggleLead(lead: string): void {
    const { badLeads = [] } = store.editOf(id);
    leadList.value = lead;
    store.change(id, {
      badLeads: isMarked(lead) ? badLeads.filter((other) => other !== lead) : [...badLeads, lead],
    });
  }

  function showOutcome(marks: ShownMarks, isDragged = false): void {
    const edit = store.editOf(id);
    const applied = store.review.edits.find((other) => other.id === id) ?? { id };
    const outcome = remeasure(detail, marks, [...faultsNow().keys()], edit.undo ?? []);
    const awaitsDetection = !isDragged && !edit.marks && store.statesOf(id).some(isInBeat);
    const isEdited =
      isDragged || !sameEdit({ ...edit, exclude: undefined }, { ...applied, exclude: undefined });
    maps.replaceChildren(...outcomeMaps(outcome));
    values.replaceChildren(
      valuesTable(
        context.info,
        row,
        isEdited && outcome.ok && !awaitsDetection
          ? editedValues(
              { id, person: context.info.repeats && row.person, rrMs: row.rr_ms ?? beat.rrMs },
              outcome,
              context.cohort(),
              context.info.settings.alpha,
            )
          : undefined,
      ),
    );
    const manual = markKeys.filter(
      (key) => isDragged || edit.marks?.[key] !== undefined || beat.manual.includes(key),
    );
    const awaiting = awaitsDetection
      ? " The edit is removed, and the next build will find the marks again."
      : "";
    const caution = isEdited && beat.baseline === "pq" ? pqCaution : "";
    const warnings = outcome.ok ? outcome.projection.warnings.map((warning) => ` ${warning}`).join("") : "";
    markText.textContent = describeMarks({ ...beat, marks, manual }) + awaiting + caution + warnings;
  }

  function drawCurve(faults: Map<string, string>): void {
    const focused = [...curve.querySelectorAll("[role=slider]")].indexOf(document.activeElement as Element);
    const { representative } = beatNow();
    const sound = withoutLeads(representative, [...faults.keys()]);
    editor = markEditor(sound.leads.length > 0 ? sound : representative, marksNow(), {
      width: curve.clientWidth,
      height: 125,
      overlay: true,
      gain: context.gain(),
      onDrag(marks) {
        cancelAnimationFrame(frame);
        frame = requestAnimationFrame(() => showOutcome(marks, true));
      },
      // All three are kept, as the analyst saw them, so that no later detection moves the other two.
      onSet(marks, continues) {
        store.change(id, { marks }, continues);
        refresh();
      },
    });
    curve.replaceChildren(editor.figure);
    curve.querySelectorAll<SVGElement>("[role=slider]")[focused]?.focus({ preventScroll: true });
  }

  function redraw(): void {
    const width = curve.clientWidth;
    if (width === 0) return;
    const [marks, faults] = [marksNow(), faultsNow()];
    const { representative, undone } = beatNow();
    const wanted = {
      curve: JSON.stringify([width, [...faults], undone, context.gain()]),
      leads: JSON.stringify([width, [...faults], undone, marks]),
    };
    if (wanted.curve !== drawn.curve) drawCurve(faults);
    else editor?.setMarks(marks);
    if (wanted.leads !== drawn.leads)
      leads.replaceChildren(leadGrid(representative, { width, marks, faults, onLead: toggleLead }));
    drawn = wanted;
    wiring.refresh();
    leadButton.textContent = isMarked(leadList.value) ? "Mark as sound" : "Mark as bad";
    showOutcome(marks);
  }

  function refresh(): void {
    if (editor?.isDragging()) return;
    cancelAnimationFrame(frame);
    if (editor) frame = requestAnimationFrame(redraw);
    else redraw();
  }

  leadList.className = "review-lead";
  leadList.oninput = refresh;
  onWidth(curve, refresh);
  const element = html`<div>
    ${curve}${markText}${maps}${values}${wiring.element}${controlRow(labelled("Lead", leadList), leadButton, "or click a lead below.")}${leads}
  </div>`;
  return { element, refresh };
}
