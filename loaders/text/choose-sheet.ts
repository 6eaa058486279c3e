import { RepolarError } from "../../src/core/errors.js";
import { looksNumeric, nameKey } from "./cells.js";
import type { Row } from "./delimited.js";
import type { Sheet } from "./xlsx.js";

/** Notes beside a signal hold fewer numbers than the shortest beat. */
function holdsSignal(sheet: Sheet): boolean {
  return (
    sheet
      .read()
      .rows.slice(0, 200)
      .flatMap(({ cells }) => cells.slice(0, 200).filter(looksNumeric)).length >= 50
  );
}

/** The sheet that is named, or else the only one that shows data or the expected column names. */
export function chooseSheet(
  sheets: Sheet[],
  options: {
    file: string;
    section: string;
    sheet?: string | number;
    expectedColumns?: string[];
    isSignal?: boolean;
  },
): Row[] {
  const { file, section, sheet, expectedColumns = [] } = options;
  let fitting: Sheet[];
  if (sheet === undefined) {
    const expected = new Set(expectedColumns.map(nameKey));
    const filled = sheets.filter((each) => !each.hidden && each.read().rows.length);
    const hits = filled.map((each) => {
      const top = each.read().rows.slice(0, 50);
      return Math.max(...top.map(({ cells }) => cells.filter((cell) => expected.has(nameKey(cell))).length));
    });
    const most = hits.reduce((a, b) => Math.max(a, b), 0);
    fitting = filled.filter((_, index) => hits[index] >= Math.min(most, 2));
    if (!fitting.length) return [];
    if (options.isSignal && fitting.length > 1 && fitting.some(holdsSignal))
      fitting = fitting.filter(holdsSignal);
  } else {
    fitting = sheets.filter(({ name }) => name.trim().toLowerCase() === String(sheet).trim().toLowerCase());
    if (!fitting.length && sheets[Number(sheet) - 1]) fitting = [sheets[Number(sheet) - 1]];
  }
  if (fitting.length === 1) {
    const { rows, fault } = fitting[0].read();
    if (fault) throw fault;
    return rows;
  }
  // The name of a recording's sheet may be a patient's, and this message would be published.
  const names = section === "recordings" ? "" : `: ${sheets.map(({ name }) => `"${name}"`).join(", ")}`;
  throw new RepolarError({
    file,
    cause: sheet === undefined ? "several sheets hold a table" : `there is no sheet "${sheet}"`,
    mend: names ? `Set ${section}.sheet to one of${names}.` : "Keep each table in a workbook of its own.",
  });
}
