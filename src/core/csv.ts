export type Cell = string | number | boolean | null | undefined;

function formatCell(cell: Cell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  if (!/^[=+\-@\t]|[",\n\r]/.test(cell)) return cell;
  // A spreadsheet would run such text as a formula; the apostrophe keeps it text.
  const text = /^[=+\-@\t\r]/.test(cell) && !/^[+-]?\d*\.?\d+$/.test(cell) ? `'${cell}` : cell;
  return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV with its line end: numbers at full precision, absent values empty. */
export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(formatCell).join()}\n`;
}

/** A cell's text as it was before `csvLine` guarded it from spreadsheets. */
export const plainCell = (text: string): string => text.replace(/^'(?=[=+\-@\t\r])/, "");
