/** The cells of one notebook, each with its output above its editor. */
import { html } from "htl";
import type { PageStudy } from "../common/study.js";
import { button } from "../maps/controls.js";
import { completionSources } from "./completion.js";
import { createEditor } from "./editor.js";
import { environmentOf, type NotebookOptions } from "./environment.js";
import type { Cell } from "./page-text.js";
import { createRunner } from "./runner.js";

export interface Sheet {
  element: HTMLElement;
  /** Until this is called, nothing runs and no Markdown is shown, since its HTML could hold a script. */
  start(): void;
  dispose(): void;
}

export interface SheetEvents {
  onChange(): void;
  /** The reader has run a cell of a sheet that has not started. */
  onRunAsked(): void;
}

/** It edits `cells` in place. */
export function createSheet(
  cells: Cell[],
  study: PageStudy,
  options: NotebookOptions,
  { onChange, onRunAsked }: SheetEvents,
): Sheet {
  const list = html`<div></div>`;
  const environment = environmentOf(options, list);
  const runner = createRunner(environment);
  const completions = completionSources(study, environment, runner.values);
  const views = new Map<Cell, { element: HTMLElement; run(): void; focus(): void }>();
  let hasStarted = false;

  function place(cell: Cell, at: number): void {
    if (cells.includes(cell)) cells.splice(cells.indexOf(cell), 1);
    cells.splice(Math.max(0, at), 0, cell);
    const view = views.get(cell) ?? viewOf(cell);
    list.insertBefore(view.element, views.get(cells[cells.indexOf(cell) + 1])?.element ?? null);
    view.focus();
    onChange();
  }
  const adders = (at: () => number): HTMLElement[] => [
    button("Add code", () => place({ kind: "js", source: "" }, at())),
    button("Add text", () => place({ kind: "md", source: "" }, at())),
  ];

  function viewOf(cell: Cell): { element: HTMLElement; run(): void; focus(): void } {
    const output = html`<div class="notebook-output"></div>`;
    let stop: (() => void) | undefined;
    function run(): void {
      if (!hasStarted) return onRunAsked();
      stop?.();
      stop = runner.run(cell, output);
      element.classList.remove("notebook-edited");
    }
    function edit(source: string): void {
      cell.source = source;
      element.classList.add("notebook-edited");
      onChange();
    }
    // The pause lets the browser store the edit before a cell that may never end.
    const runSoon = (): void => void setTimeout(run, 50);
    const editor = createEditor(cell, { completions, onChange: edit, onRun: runSoon });
    function remove(): void {
      if (cell.source.trim() && !confirm("Delete this cell?")) return;
      stop?.();
      editor.destroy();
      element.remove();
      cells.splice(cells.indexOf(cell), 1);
      views.delete(cell);
      onChange();
    }
    const move = (by: number) => (): void => place(cell, cells.indexOf(cell) + by);
    const element = html`<div class="notebook-cell">
      ${output}${editor.dom}
      <div class="notebook-tools">
        ${[button("Run", runSoon), button("Move up", move(-1)), button("Move down", move(1)), button("Delete", remove)]}
        ${adders(() => cells.indexOf(cell) + 1)}<span>Changed, and not run yet.</span>
      </div>
    </div>`;
    const view = { element, run, focus: () => editor.focus() };
    views.set(cell, view);
    return view;
  }

  list.append(...cells.map((cell) => viewOf(cell).element));
  function start(): void {
    hasStarted = true;
    for (const view of views.values()) view.run();
  }
  const element = html`<div>
    ${list}
    <div class="notebook-tools notebook-empty">${adders(() => 0)}</div>
  </div>`;
  return { element, start, dispose: runner.dispose };
}
