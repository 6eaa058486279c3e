import { html } from "htl";
import { RepolarError } from "../../core/errors.js";
import { applyChanges, type SubjectEdit } from "../../core/review/edits.js";
import { parseReview, serialiseReview } from "../../core/review/format.js";
import { plural } from "../../core/text.js";
import { saveFile } from "../common/download.js";
import { button, controlRow, labelled } from "../maps/controls.js";
import type { EditStore } from "./edit-store.js";

function describeSaving({ review, pending, failure, isStored, edits }: EditStore): string {
  const kept = isStored ? "kept in this browser" : "lost on a reload, as this browser keeps nothing";
  if (review.fileKey) {
    if (failure)
      return `Not saved. ${failure} Changes are ${kept}, and will be saved when the problem is solved.`;
    return pending.length > 0
      ? "Saving…"
      : `Saved: ${review.fileName} holds edits of ${plural(edits.length, "subject")}.`;
  }
  if (pending.length === 0)
    return `${edits.length > 0 ? `This build applied edits of ${plural(edits.length, "subject")}. ` : ""}Edits made here are saved as a download.`;
  const changed = new Set(pending.map(({ after }) => after.id)).size;
  return `Changes to ${plural(changed, "subject")} are ${kept}. Download ${review.fileName}, put it beside the study file and rebuild.`;
}

/** Says where the edits are, and offers them as a file. */
export function savePanel(store: EditStore): HTMLElement {
  const { fileName, otherEdits, fileKey } = store.review;
  const status = html`<span class="review-saving" role="status"></span>`;
  const warning = html`<p class="review-warning" role="alert"></p>`;
  const download = (edits: SubjectEdit[]): void =>
    saveFile(fileName, new Blob([serialiseReview(edits)], { type: "application/json" }));
  const describeConflicts = (ids: string[]): string =>
    ids.length > 0
      ? `${fileName} was changed elsewhere, and its version is kept for these subjects: ${ids.join(", ")}. Look at them again.`
      : "";

  // A download from this site alone would lack the other study's edits, which are not published.
  const chooser = html`<input type="file" accept=".json" />` as HTMLInputElement;
  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    try {
      const { edits, conflicts } = applyChanges(parseReview(await file.text(), file.name), store.pending);
      warning.textContent = describeConflicts(conflicts);
      download(edits);
    } catch (error) {
      if (!(error instanceof RepolarError)) throw error;
      warning.textContent = error.message;
    }
    chooser.value = "";
  };
  const isShared = otherEdits > 0 && !fileKey;
  const sharing = `${fileName} also holds edits of ${plural(otherEdits, "subject")} outside this study, which a plain download lacks. To keep them, choose that file:`;

  function update(): void {
    const text = describeSaving(store);
    if (status.textContent !== text) status.textContent = text;
    status.classList.toggle("review-warning", store.failure !== undefined || !store.isStored);
    warning.textContent = describeConflicts([...store.conflicts]);
  }
  store.addEventListener("change", update);
  update();
  return html`<div class="review-save">
    ${controlRow(
      button(`Download ${fileName}`, () => download(store.edits)),
      status,
      isShared && labelled(sharing, chooser),
    )}${warning}
  </div>`;
}
