import { fail } from "./context.js";
import type { ReadContext } from "./types.js";

/**
 * Which way the leads of a bare matrix lie. Time is the long side only if that is at least four times the
 * short one: 256 leads of a 200-sample beat are as likely as the reverse.
 */
export function orientationOf(context: ReadContext, rows: number, columns: number): "columns" | "rows" {
  if (context.options.leadsIn) return context.options.leadsIn;
  if (rows >= 4 * columns) return "columns";
  if (columns >= 4 * rows) return "rows";
  return fail(context, {
    cause: `a matrix of ${rows} rows and ${columns} columns does not show which way time runs`,
    mend: "Set recordings.leads_in to columns or rows.",
  });
}
