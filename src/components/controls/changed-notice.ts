import { html } from "htl";

/** Says that the reader's changes, each a short phrase, have replaced the declared analysis. Empty with none. */
export function changedAnalysisNotice(changes: readonly string[]): HTMLElement {
  if (changes.length === 0) return html`<div role="status"></div>`;
  return html`<div class="changed-analysis" role="status">
    <strong>This page no longer shows the study's declared analysis.</strong> Changed: ${changes.join("; ")}.
    Its p-values are not adjusted for trying several analyses.
  </div>`;
}
