/** Hands a figure's code to the notebook. It goes through the tab's storage, so no link can bring code in. */
import { html } from "htl";
import { siteRoot } from "./text.js";

export interface FigureCode {
  name: string;
  /** Every folded cell of the page, and which of them drew the figure. */
  sources: string[];
  at: number;
}

const storageKey = "repolar figure";

/** The style sheet shows this button only in a cell whose code is folded under it. */
export function notebookButton(name: string): HTMLElement {
  function open({ target }: Event): void {
    const folded = [...document.querySelectorAll("details.code")];
    const cell = (target as Element).closest(".observablehq--block");
    const code: FigureCode = {
      name,
      sources: folded.map((details) => details.querySelector("code")?.textContent?.trimEnd() ?? ""),
      at: folded.indexOf(cell?.nextElementSibling as Element),
    };
    sessionStorage.setItem(storageKey, JSON.stringify(code));
    location.assign(new URL("notebook.html", siteRoot()));
  }
  return html`<button type="button" class="download to-notebook" onclick=${open}>Open in notebook</button>`;
}

export function takeFigureCode(): FigureCode | undefined {
  try {
    const stored = sessionStorage.getItem(storageKey);
    sessionStorage.removeItem(storageKey);
    return stored ? (JSON.parse(stored) as FigureCode) : undefined;
  } catch {
    return undefined;
  }
}
