/** A report on its way to a page. */
import type { StatisticalResult } from "../stats/index.js";
import type { Columns } from "./run.js";

/** For a site without per-subject data. Tables keep their columns, so that a page's verbs still run. */
export function withoutSubjects<T extends object>(report: T): T {
  const tables = Object.entries((report as { perSubject?: Record<string, Columns> }).perSubject ?? {});
  const emptied = (table: Columns): Columns =>
    Object.fromEntries(Object.keys(table).map((name) => [name, []]));
  return { ...report, perSubject: Object.fromEntries(tables.map(([name, table]) => [name, emptied(table)])) };
}

/** Beyond this, a column is too long to read, and its digits make a page slow. */
const mostInFull = 2000;

export const shortened = (value: unknown): unknown =>
  typeof value === "number" ? Number(value.toPrecision(7)) : value;

/** A report as JSON. Maps and long columns are only drawn, so seven digits are plenty for them. */
export function reportJson(report: object): string {
  return JSON.stringify({ ...report, findings: undefined }, (_, value: unknown) =>
    ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > mostInFull)
      ? Array.from(value as Float64Array, shortened)
      : value,
  );
}

/** The result at a path such as "vi_min.slope". */
export const testAt = (tests: object | undefined, path: string): StatisticalResult | undefined =>
  path
    .split(".")
    .reduce<unknown>((within, key) => (within as Record<string, unknown>)?.[key], tests) as never;
