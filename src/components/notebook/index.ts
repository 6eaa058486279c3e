/** `repolar/notebook`: the live notebook. Only its own page loads it. */
import { html } from "htl";
import { fileNameOf, saveFile } from "../common/download.js";
import { takeFigureCode } from "../common/figure-code.js";
import type { PageStudy } from "../common/study.js";
import { notice } from "../common/text.js";
import { button, controlRow, labelled, select } from "../maps/controls.js";
import { withDependencies } from "./compile.js";
import type { NotebookOptions } from "./environment.js";
import privateExamples from "./examples-private.md";
import examples from "./examples.md";
import { parsePage, titleOf, writePage, type Cell } from "./page-text.js";
import { createSheet, type Sheet } from "./sheet.js";
import { createNotebook, deleteNotebook, releaseNotebook, saveNotebook, storedNotebooks } from "./store.js";
import type { Notebook } from "./store.js";

const mostFileBytes = 1_000_000;

const holds = {
  file: "This notebook came from a file, and it has not been run. Its code can read all that this site holds, so run it only if you trust it.",
  running:
    "This notebook has not been run, because its page did not close normally last time, or is open in another tab. If a cell never ends, correct it first.",
  large:
    "This study is large, so the notebook has not been run. Its table of subjects can take a while to load.",
};

function figureNotebook(): Notebook | undefined {
  const figure = takeFigureCode();
  if (!figure) return undefined;
  const code = withDependencies(figure.sources, figure.at).map((source): Cell => ({ kind: "js", source }));
  return createNotebook({ cells: [{ kind: "md", source: `# My copy of ${figure.name}` }, ...code] });
}

/** Reactive JavaScript and Markdown cells on the study's data, which download as a page for its pages/ folder. */
export function notebook(study: PageStudy, options: NotebookOptions): HTMLElement {
  const hasSubjects = study.info.publishesSubjects && study.info.pointSet !== undefined;
  const fromExamples = (): Notebook => createNotebook(parsePage(hasSubjects ? examples : privateExamples));
  const chooser = select([]);
  const [message, warning, body] = [html`<div></div>`, html`<div></div>`, html`<div></div>`];
  let current: Notebook;
  let sheet: Sheet | undefined;

  function save(): void {
    const problem = "This browser cannot keep the notebook, so it will be lost on a reload. Download it.";
    warning.replaceChildren(saveNotebook(current) ? "" : notice(problem, { label: "Not saved" }));
    const others = storedNotebooks().all.filter(({ id }) => id !== current.id);
    const all = [...others, current].sort((a, b) => a.id.localeCompare(b.id));
    chooser.replaceChildren(...all.map((one) => new Option(titleOf(one), one.id, false, one === current)));
  }

  function run(): void {
    current.hold = "running";
    save();
    message.replaceChildren();
    // The pause lets the browser store that mark before a cell that may never end.
    const started = sheet;
    body.ariaBusy = "true";
    setTimeout(() => ((body.ariaBusy = "false"), started === sheet && started?.start()), 50);
  }

  let isRunning = false;
  function close(): void {
    sheet?.dispose();
    if (isRunning) releaseNotebook(current);
    isRunning = false;
  }

  function open(next: Notebook, isAsked = false): void {
    close();
    current = next;
    const start = (): void => ((isRunning = true), run());
    sheet = createSheet(next.cells, study, options, { onChange: save, onRunAsked: start });
    body.replaceChildren(sheet.element);
    const hold = next.hold ?? (study.large && !isAsked ? "large" : undefined);
    if (!hold) return start();
    save();
    message.replaceChildren(
      notice(html`${holds[hold]} ${button("Run the notebook", start)}`, { label: "Paused" }),
    );
  }

  const fileField = html`<input type="file" accept=".md,text/markdown" hidden />` as HTMLInputElement;
  fileField.onchange = async () => {
    const [file] = fileField.files ?? [];
    const text = file.size <= mostFileBytes ? await file.text() : "\0";
    fileField.value = "";
    if (!text.includes("\0")) return open(createNotebook(parsePage(text), "file"));
    warning.replaceChildren(
      notice(`${file.name} is not a Markdown page in UTF-8 of up to 1 MB.`, { label: "Not opened" }),
    );
  };
  chooser.onchange = () => open(storedNotebooks().all.find(({ id }) => id === chooser.value) ?? current);
  function remove(): void {
    if (!confirm(`Delete “${titleOf(current)}” from this browser?`)) return;
    close();
    deleteNotebook(current);
    open(storedNotebooks().all.at(-1) ?? fromExamples());
  }
  const download = (): void =>
    saveFile(
      fileNameOf(titleOf(current).toLowerCase(), "md"),
      new Blob([writePage(current)], { type: "text/markdown" }),
    );

  const { all, lastId } = storedNotebooks();
  const ofFigure = figureNotebook();
  open(ofFigure ?? all.find(({ id }) => id === lastId) ?? fromExamples(), ofFigure !== undefined);
  addEventListener("pagehide", () => isRunning && releaseNotebook(current));
  addEventListener("pageshow", ({ persisted }) => persisted && save());
  void options.invalidation.then(close);

  const tools = controlRow(
    labelled("Notebook", chooser),
    button("New from the examples", () => open(fromExamples())),
    button("Open a file", () => fileField.click()),
    button("Download", download),
    button("Delete notebook", remove),
    fileField,
  );
  return html`<div class="notebook">${tools}${warning}${message}${body}</div>`;
}
