/** The small pieces of which sentences are made. */

/** A share from 0 to 1, such as "12%". With "as set" it has the decimals that it needs, as in "97.5%". */
export const percent = (share: number, decimals: number | "as set" = 0): string =>
  `${decimals === "as set" ? Number((100 * share).toFixed(4)) : fixed(100 * share, decimals)}%`;

/** "1 subject", "2 subjects". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

/** "a, b and c". */
export const list = (items: readonly string[], joiner: "and" | "or" = "and"): string =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} ${joiner} ${items.at(-1)}` : items.join();

/** Names a few of many: "e1, e2, e3, e4, e5, e6 and 7 more". */
export const listSome = (names: readonly string[], most = 6): string =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");

export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A number with so many places after the point, and a true minus sign. */
export function fixed(value: number, decimals: number): string {
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}

/** "3 of 24 (13%)". */
export const shareOf = (count: number, total: number): string =>
  `${count} of ${total} (${percent(count / total)})`;
