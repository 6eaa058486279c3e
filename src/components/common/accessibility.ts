/** Mends what Plot, Inputs and KaTeX leave out for keyboards and screen readers. */

/** A long equation cannot wrap, and would scroll sideways on a phone. */
function shrinkToFit(element: Element): void {
  const equation = element as HTMLElement;
  let fittedWidth = 0;
  function fit(): void {
    if (equation.clientWidth === fittedWidth) return;
    fittedWidth = equation.clientWidth;
    equation.style.fontSize = "";
    if (equation.scrollWidth > fittedWidth)
      equation.style.fontSize = `${(0.97 * fittedWidth) / equation.scrollWidth}em`;
  }
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(equation);
  // Its fonts can arrive later, and they change its length.
  document.fonts.addEventListener("loadingdone", () => {
    fittedWidth = -1;
    fit();
  });
}

const mends: [selector: string, mend: (element: Element) => void][] = [
  // A label is valid only on an element with a role.
  ["svg[class*=plot-] [aria-label]:not([role], a)", (mark) => mark.setAttribute("role", "group")],
  [".katex-display", shrinkToFit],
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
