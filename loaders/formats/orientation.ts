import { limits } from "../text/limits.js";
import { fail } from "./context.js";
import type { ReadContext } from "./types.js";

type Orientation = "columns" | "rows";
type ValueAt = (row: number, column: number) => number;

/** No beat fits in fewer samples. */
const fewestSamples = 20;
/** One way is clearly the smoother if the steps along the other are this many times as large. */
const clearRatio = 1.5;

/** Which way the leads lie if time runs where the values change the more smoothly; nothing if neither way does. */
function bySmoothness(rows: number, columns: number, valueAt: ValueAt): Orientation | undefined {
  let [down, across] = [0, 0];
  const stride = Math.ceil(Math.sqrt((rows * columns) / 20_000));
  for (let row = 1; row < rows; row += stride) {
    for (let column = 1; column < columns; column += stride) {
      const value = valueAt(row, column);
      const steps = [value - valueAt(row - 1, column), value - valueAt(row, column - 1)].map(Math.abs);
      if (!Number.isFinite(steps[0] + steps[1])) continue;
      down += steps[0];
      across += steps[1];
    }
  }
  return across > clearRatio * down ? "columns" : down > clearRatio * across ? "rows" : undefined;
}

/**
 * Which way the leads of a bare matrix lie. Time is the long side only if that is at least four times the
 * short one: 256 leads of a 200-sample beat are as likely as the reverse. Where either side could be the leads,
 * a format's `convention` comes before the shape, and the values must not speak against the choice.
 */
export function orientationOf(
  context: ReadContext,
  rows: number,
  columns: number,
  valueAt?: ValueAt,
  convention?: Orientation,
): Orientation {
  if (context.options.leadsIn) return context.options.leadsIn;
  const byShape = rows >= 4 * columns ? "columns" : columns >= 4 * rows ? "rows" : undefined;
  const isOpen = Math.min(rows, columns) >= fewestSamples && Math.max(rows, columns) <= limits.channels;
  const byValues = isOpen && valueAt ? bySmoothness(rows, columns, valueAt) : undefined;
  const choices: (Orientation | undefined)[] = [isOpen ? convention : undefined, byShape];
  return (
    choices.find((choice) => choice && choice === (byValues ?? choice)) ??
    fail(context, {
      cause: `a matrix of ${rows} rows and ${columns} columns does not show whether the leads are its rows or its columns`,
      mend: "Set recordings.leads_in to columns or rows.",
    })
  );
}
