/** A page that the study cannot fill. */
import { html } from "htl";

type Lacking = { ok?: boolean; reason?: string };

/** One line that says what the study lacks, and hides the rest of the page. It is empty if nothing is lacking. */
export function lackNotice({ ok, reason }: Lacking, consequence: string): HTMLElement {
  if (ok !== false) return html`<span></span>`;
  // The rules that hide the rest are slow for a browser, so the style sheet tries them only under this class.
  document.querySelector("main")?.classList.add("has-lacked");
  // The hidden cells will never finish, and must not keep a screen reader waiting.
  requestAnimationFrame(() => {
    const waiting = document.querySelectorAll("main > :has(.lack) ~ :not(.always) observablehq-loading");
    for (const indicator of waiting) indicator.remove();
  });
  return html`<p class="lack">${consequence}: ${reason}.</p>`;
}

/** The report, once it has results. Until then the cells that use it wait. Pass it the cell's `invalidation`. */
export async function filled<T extends Lacking>(report: T, invalidation: Promise<void>): Promise<T> {
  if (report.ok === false) await invalidation;
  return report;
}
