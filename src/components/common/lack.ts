/** A page that the study cannot fill. */
import { html } from "htl";

type Lacking = { ok?: boolean; reason?: string };

/** One line that says what the study lacks, and hides the rest of the page. It is empty if nothing is lacking. */
export function lackNotice({ ok, reason }: Lacking, consequence: string): HTMLElement {
  requestAnimationFrame(() => {
    // A style rule with :has() could do this, but would restyle the whole page at every change.
    for (const part of document.querySelectorAll("main > *"))
      part.classList.toggle("lacking", part.querySelector(":scope > .lack") !== null);
    // The hidden cells will never finish, and must not keep a screen reader waiting.
    const waiting = document.querySelectorAll(".lacking ~ :not(.always) observablehq-loading");
    for (const indicator of waiting) indicator.remove();
  });
  if (ok !== false) return html`<span></span>`;
  return html`<p class="lack">${consequence}: ${reason}.</p>`;
}

/** The report, once it has results. Until then the cells that use it wait. Pass it the cell's `invalidation`. */
export async function filled<T extends Lacking>(report: T, invalidation: Promise<void>): Promise<T> {
  if (report.ok === false) await invalidation;
  return report;
}
