import type { Demographics } from "./types.js";

export function sexOf(word: string | undefined): Demographics["sex"] {
  const text = word?.trim() ?? "";
  return /^m(?:ale)?$/i.test(text) ? "male" : /^f(?:emale)?$/i.test(text) ? "female" : undefined;
}

/** Completed years between two dates that start YYYYMMDD. Nothing else of a birth date leaves a reader. */
export function ageBetween(birth: string | undefined, visit: string | undefined): number | undefined {
  const [from, to] = [birth, visit].map((date) =>
    Number(/^(?:1[89]|2\d)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])/.exec(date?.trim() ?? "")?.[0]),
  );
  // The first day of a program's calendar stands for an unknown date.
  if ([18000101, 18581117, 18991230, 18991231, 19000101].includes(from)) return undefined;
  // Anonymisers often set the birth date to the day of the recording.
  return to > from ? Math.floor((to - from) / 10_000) : undefined;
}

export function compactDate(year: number, month: number, day: number): string {
  return String(year * 10_000 + month * 100 + day);
}
