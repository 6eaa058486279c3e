/** Mends what Plot, Inputs and KaTeX leave out for keyboards and screen readers. */

const mends: [selector: string, mend: (element: Element) => void][] = [
  // A label is valid only on an element with a role.
  ["svg[class*=plot-] [aria-label]:not([role], a)", (mark) => mark.setAttribute("role", "group")],
  // A long equation scrolls sideways on a phone.
  [".katex-display:not([tabindex])", (equation) => equation.setAttribute("tabindex", "0")],
  // Inputs labels a range's number field, but not its slider.
  [
    "form[class^=inputs-] input[type=range]:not([aria-label])",
    (slider) =>
      slider.setAttribute(
        "aria-label",
        slider.closest("form")?.querySelector("label")?.textContent ?? "Value",
      ),
  ],
];

let isWatching = false;

function mendWithin(root: Element): void {
  for (const [selector, mend] of mends) {
    if (root.matches(selector)) mend(root);
    root.querySelectorAll(selector).forEach(mend);
  }
}

/** Applies the mends to the page, and to whatever is added to it later. */
export function keepAccessible(): void {
  if (isWatching) return;
  isWatching = true;
  mendWithin(document.body);
  new MutationObserver((changes) => {
    for (const { addedNodes } of changes)
      for (const node of addedNodes) if (node instanceof Element) mendWithin(node);
  }).observe(document.body, { childList: true, subtree: true });
}
