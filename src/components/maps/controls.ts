import { html } from "htl";

/** A row of controls. A figure's download leaves it out. */
export function controlRow(...controls: (Node | string | false | undefined)[]): HTMLElement {
  const onsubmit = (event: Event): void => event.preventDefault();
  return html`<form class="map-controls" onsubmit=${onsubmit}>${controls.filter(Boolean)}</form>`;
}

export function labelled(text: string, input: HTMLElement): HTMLElement {
  return input.matches("[type=checkbox]")
    ? html`<label>${input} ${text}</label>`
    : html`<label>${text} ${input}</label>`;
}

/** A list of values, each with its text. */
export function select(choices: [value: string, text: string][]): HTMLSelectElement {
  return html`<select>
    ${choices.map(([value, text]) => new Option(text, value))}
  </select>` as HTMLSelectElement;
}

export function checkbox(checked = false): HTMLInputElement {
  return html`<input type="checkbox" checked=${checked} />` as HTMLInputElement;
}

export function button(text: string, onclick: () => void): HTMLButtonElement {
  return html`<button type="button" onclick=${onclick}>${text}</button>` as HTMLButtonElement;
}

/** Calls `redraw` when the element first has a width, and whenever that changes. */
export function onWidth(element: HTMLElement, redraw: (width: number) => void): void {
  let drawnWidth = 0;
  new ResizeObserver(() => {
    const width = element.clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    // Drawing changes the height, which an observer may not do within its own call.
    requestAnimationFrame(() => redraw(width));
  }).observe(element);
}

/** A drawing that is made again for each width of its place, so that its text keeps its size. */
export function responsive(drawAt: (width: number) => Node): HTMLElement {
  const holder = html`<div></div>`;
  onWidth(holder, (width) => holder.replaceChildren(drawAt(width)));
  return holder;
}
