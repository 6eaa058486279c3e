import { html } from "htl";
import { csvLine, type Cell } from "../../core/csv.js";
import { downloadButton } from "./download.js";
import { isSyntheticSite } from "./figure.js";

export interface Column<Row> {
  /** The field of a row that the column shows. */
  key: string;
  /** Default: the key. */
  label?: string | Node;
  /** What a present value looks like on the page. The CSV keeps numbers at full precision. */
  format?(value: never, row: Row): string | Node;
}

export interface TableOptions<Row> {
  /** Default: every field of the rows. */
  columns?: (string | Column<Row>)[];
  caption?: string | Node;
  /** The name of the downloaded file. Default "table". */
  name?: string;
  /** The most rows on the page; the CSV has them all. Default 200. */
  limit?: number;
}

const isAbsent = (value: unknown): boolean => value === undefined || value === null || Number.isNaN(value);

const plain = (value: unknown): Cell => (value instanceof Node ? value.textContent : (value as Cell));

function defaultFormat(value: unknown): string | Node {
  if (value instanceof Node) return value;
  return typeof value === "number" && !Number.isInteger(value)
    ? String(Number(value.toPrecision(4)))
    : String(value);
}

/** A table that is too wide for its place shows each row as a list, since sideways scrolling hides columns. */
function stackWhenNarrow(frame: HTMLElement): void {
  let fittedWidth = 0;
  function fit(): void {
    if (frame.clientWidth === fittedWidth) return;
    fittedWidth = frame.clientWidth;
    frame.classList.remove("stacked");
    frame.classList.toggle("stacked", frame.scrollWidth > frame.clientWidth + 1);
  }
  // Stacking changes the height, which the browser reports as a fault if done inside the observer.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(frame);
}

/** A numbered table with its caption, which downloads as CSV. Cells hold text, numbers or elements. */
export function table<Row extends object>(
  data: Iterable<Row>,
  { columns: given, caption = "", name = "table", limit = 200 }: TableOptions<Row> = {},
): HTMLElement {
  const rows = [...data];
  const columns = (given ?? [...new Set(rows.flatMap(Object.keys))]).map((column): Column<Row> =>
    typeof column === "string" ? { key: column } : column,
  );
  const valueOf = (row: Row, { key }: Column<Row>): unknown => (row as Record<string, unknown>)[key];
  const alignments = columns.map((column) =>
    rows.some((row) => typeof valueOf(row, column) === "number") ? "number" : null,
  );

  function cell(row: Row, column: Column<Row>, index: number): Node {
    const value = valueOf(row, column);
    const content = isAbsent(value) ? "–" : (column.format ?? defaultFormat)(value as never, row);
    // "9.45 ± 5.00" and "0.12 to 0.34" are read as one figure.
    const isFigure = typeof content === "string" && /^[−\d][\d. ×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+(±|to) \S+$/.test(content);
    return html`<td
      class=${alignments[index] ?? (isFigure ? "unbroken" : null)}
      data-label=${plain(column.label ?? column.key)}
    >
      ${content}
    </td>`;
  }

  function csv(): Blob {
    const lines = [
      columns.map(({ key, label }) => plain(label ?? key)),
      ...rows.map((row) => columns.map((column) => plain(valueOf(row, column)))),
    ];
    // The byte-order mark makes spreadsheets read the text as UTF-8.
    return new Blob(["\ufeff", ...lines.map(csvLine)], { type: "text/csv" });
  }

  const head = columns.map(
    ({ key, label }, index) => html`<th scope="col" class=${alignments[index]}>${label ?? key}</th>`,
  );
  const body = rows.slice(0, limit).map(
    (row) =>
      html`<tr>
        ${columns.map((column, index) => cell(row, column, index))}
      </tr>`,
  );
  const cut = rows.length > limit ? ` The first ${limit} of ${rows.length} rows; the CSV has all.` : "";
  const button = downloadButton(isSyntheticSite() ? `synthetic ${name}` : name, "csv", csv);
  const element = html`<figure class="table">
    <figcaption>${caption}${cut} ${button}</figcaption>
    <div class="table-frame">
      <table>
        <thead>
          <tr>
            ${head}
          </tr>
        </thead>
        <tbody>
          ${body}
        </tbody>
      </table>
    </div>
  </figure>`;
  stackWhenNarrow(element.querySelector(".table-frame") as HTMLElement);
  return element;
}
