import { closest, distance } from "fastest-levenshtein";

/** A mend for a name that is not among the known ones: the one it resembles, or else the list. */
export function suggestName(name: string, known: readonly string[]): string {
  if (known.length === 0) return "Remove it.";
  const lowerCase = known.map((candidate) => candidate.toLowerCase());
  const typed = name.toLowerCase();
  const nearest = closest(typed, lowerCase);
  const likely =
    distance(typed, nearest) <= Math.max(2, typed.length / 3)
      ? nearest
      : lowerCase.find((candidate) => typed.length > 2 && candidate.startsWith(typed));
  if (likely !== undefined) return `Did you mean "${known[lowerCase.indexOf(likely)]}"?`;
  return `Choose from: ${known.slice(0, 30).join(", ")}${known.length > 30 ? ", …" : ""}.`;
}
