import { html } from "htl";
import { isEmptyEdit, type PublishedReview, type SubjectEdit } from "../../core/review/edits.js";
import { worstFirst } from "../../core/review/order.js";
import { describeExchange } from "../../core/signal/exchanges.js";
import { list } from "../../core/text.js";
import { notice, subjectLink, wholeStudyOffer, type Study } from "../common/index.js";
import { button, checkbox, controlRow, labelled, select } from "../maps/controls.js";
import { describeQuality } from "../subject/beat-section.js";
import { describeFlags, describeSubject } from "../subject/measures.js";
import { beatReview, type BeatReview, type ReviewContext } from "./beat-review.js";
import { EditStore } from "./edit-store.js";
import { lazyCohort, steadyDetails } from "./review-data.js";
import { savePanel } from "./save-panel.js";
import { onShortcuts } from "./shortcuts.js";

function describeEdit({ marks, undo, badLeads, exclude }: SubjectEdit): string {
  const parts = [
    marks && "marks set",
    undo && `corrected ${list(undo.map(describeExchange))}`,
    badLeads && `bad leads ${badLeads.join(", ")}`,
    exclude && `excluded (${exclude})`,
  ].filter(Boolean);
  return parts.length > 0 ? `Edits: ${parts.join("; ")}.` : "No edits.";
}

/** Steps through the subjects, worst first, to move their marks, mend their wiring, mark bad leads and exclude them. */
export async function reviewDesk(study: Study): Promise<HTMLElement> {
  if (!study.info.publishesSubjects)
    return notice("This site has no data of individual subjects, so there is nothing to review.");
  if (study.subjects.length === 0) return notice("The study has no subjects.");
  const store = new EditStore(await study.load<PublishedReview>("review"), study.info.title);
  await store.open();
  const queue = worstFirst(
    study.subjects,
    store.review.edits.flatMap(({ id, exclude }) => (exclude ? [id] : [])),
  );
  let position = 0;
  let current: BeatReview | undefined;

  const heading = html`<p class="review-heading" aria-live="polite"></p>`;
  const remarks = html`<p class="map-readout review-remarks"></p>`;
  const editText = html`<span class="review-edits"></span>`;
  const body = html`<div class="review-body"></div>`;
  const idField = html`<input type="text" size="10" placeholder="id, then Enter" />` as HTMLInputElement;
  const reason = html`<input
    type="text"
    size="24"
    maxlength="500"
    placeholder="reason, then Enter"
  />` as HTMLInputElement;
  const gain = select([1, 4, 12].map((times) => [String(times), `× ${times}`]));
  const cohort = lazyCohort(study, () => current?.refresh());
  const context: ReviewContext = {
    store,
    info: study.info,
    gain: () => Number(gain.value),
    cohort: cohort.get,
  };
  const detailOf = steadyDetails(study, store);
  const blind = checkbox(new URLSearchParams(location.search).has("blind"));
  const undoButton = button("Undo", undo);
  const clearButton = button("Remove this subject's edits", () =>
    store.change(queue[position].id, {
      marks: undefined,
      undo: undefined,
      badLeads: undefined,
      exclude: undefined,
    }),
  );

  function refresh(): void {
    const edit = store.editOf(queue[position].id);
    editText.textContent = describeEdit(edit);
    if (document.activeElement !== reason) reason.value = edit.exclude ?? "";
    undoButton.ariaDisabled = String(!store.canUndo);
    clearButton.ariaDisabled = String(isEmptyEdit(edit));
    current?.refresh();
  }

  async function goTo(wanted: number): Promise<void> {
    const row = queue[wanted];
    if (!row) return;
    const focusedMark = sliders().indexOf(document.activeElement as SVGElement);
    if (body.contains(document.activeElement)) desk.focus({ preventScroll: true });
    [position, current] = [wanted, undefined];
    storePlace();
    heading.replaceChildren(
      `${position + 1} of ${queue.length}: `,
      subjectLink(row.id),
      html`<span class="review-telling"> ${describeSubject(row)}</span>`,
    );
    // The last subject's marks must not be editable under this one's name.
    body.inert = true;
    refresh();
    const detail = await detailOf(row.id).catch((error: Error) => error);
    if (position !== wanted) return;
    body.inert = false;
    const beat = detail instanceof Error ? undefined : detail?.beat;
    remarks.textContent = [
      row.reason,
      describeFlags(row, study.info),
      beat && describeQuality(beat, row, study.info),
      detail instanceof Error && detail.message,
    ]
      .filter(Boolean)
      .join(" ");
    current = beat && beatReview(row, { ...detail, beat }, context);
    body.replaceChildren(
      current?.element ??
        html`<p>There is no beat to mark. The subject can still be excluded, and its edits removed.</p>`,
    );
    current?.refresh();
    sliders()[focusedMark]?.focus({ preventScroll: true });
  }

  const positionOf = (id: string | null | undefined): number => queue.findIndex((row) => row.id === id);
  const sliders = (): SVGElement[] => [...body.querySelectorAll<SVGElement>("[role=slider]")];
  const step = (by: number) => (): void => void goTo(position + by);

  function storePlace(): void {
    const address = new URL(location.href);
    address.searchParams.set("id", queue[position].id);
    if (blind.checked) address.searchParams.set("blind", "");
    else address.searchParams.delete("blind");
    history.replaceState(null, "", address);
    desk.classList.toggle("review-blind", blind.checked);
  }
  function undo(): void {
    const undone = positionOf(store.undo());
    if (undone !== position) void goTo(undone);
  }
  function magnify(): void {
    gain.selectedIndex = (gain.selectedIndex + 1) % gain.length;
    refresh();
  }

  idField.onchange = () => {
    const found = positionOf(idField.value.trim());
    const where = study.whole ? "The subjects that are loaded include" : "This study has";
    if (found < 0) return void (remarks.textContent = `${where} no subject “${idField.value}”.`);
    idField.value = "";
    desk.focus({ preventScroll: true });
    void goTo(found);
  };
  reason.onchange = () => store.change(queue[position].id, { exclude: reason.value });
  reason.onkeydown = ({ key, isComposing }) => {
    if (isComposing || (key !== "Enter" && key !== "Escape")) return;
    if (key === "Escape") reason.value = store.editOf(queue[position].id).exclude ?? "";
    desk.focus({ preventScroll: true });
  };
  gain.oninput = refresh;
  blind.oninput = storePlace;
  store.addEventListener("change", refresh);

  const desk = html`<div class="review" tabindex="-1">
    ${wholeStudyOffer(study, "The queue has only the worst subjects.")}${savePanel(store)}
    ${controlRow(button("Previous", step(-1)), button("Next", step(1)), labelled("Go to", idField), labelled("Magnify", gain), labelled("Blind", blind), undoButton, clearButton, cohort.control)}
    ${heading}${remarks}${controlRow(labelled("Exclude because", reason), editText)}${body}
  </div>`;
  const focusMark = (mark: number) => (): void => sliders()[mark]?.focus();
  onShortcuts(desk, {
    n: step(1),
    p: step(-1),
    1: focusMark(0),
    2: focusMark(1),
    3: focusMark(2),
    m: magnify,
    b: () => body.querySelector<HTMLElement>(".review-lead")?.focus(),
    x: () => reason.focus(),
    z: undo,
  });
  const askedId = new URLSearchParams(location.search).get("id");
  await goTo(Math.max(0, positionOf(askedId)));
  if (askedId !== null && positionOf(askedId) < 0)
    remarks.prepend(`This study has no subject “${askedId}”. `);
  return desk;
}
