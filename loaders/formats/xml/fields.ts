import { limits } from "../../text/limits.js";
import { textAt, type XmlElement } from "../../text/xml.js";
import { fail } from "../context.js";
import { cutoffText } from "../filter-text.js";
import type { ReadContext } from "../types.js";

export function word(parent: XmlElement | undefined, path: string): string | undefined {
  return textAt(parent, path)?.trim() || undefined;
}

/** Recorders follow their computer's regional settings, so 4.88 may be written 4,88. */
export function numberAt(parent: XmlElement | undefined, path: string): number | undefined {
  const text = word(parent, path);
  return text === undefined ? undefined : Number(text.replace(",", "."));
}

export function cutoffAt(parent: XmlElement | undefined, path: string): number | undefined {
  const text = word(parent, path);
  return text === undefined ? undefined : Number(cutoffText(text));
}

/** Whole numbers with commas or white space between them. An empty place would shift all later samples. */
export function integersIn(context: ReadContext, element: XmlElement, place?: string): Int32Array {
  const text = word(element, "") ?? "";
  const values = new Int32Array(Math.min(Math.ceil(text.length / 2), limits.valuesPerRead));
  const pattern = /([+-]?\d{1,9})(?:\s*,\s*|\s+|$)/y;
  let count = 0;
  while (pattern.lastIndex < text.length) {
    const match =
      pattern.exec(text) ??
      fail(context, { place, cause: `sample ${count + 1} is not a whole number`, mend: "Export it again." });
    values[count++] = Number(match[1]);
  }
  return values.slice(0, count);
}
