export interface CommonWarning {
  example: string;
  subjects: number;
}

/** Counts each subject's warnings by kind, the commonest first. Those that differ only in figures are one kind. */
export function commonWarnings(warnings: string[][]): CommonWarning[] {
  const kinds = new Map<string, CommonWarning>();
  for (const ofSubject of warnings) {
    for (const [kind, example] of new Map(ofSubject.map((text) => [text.replace(/[\d.]+/g, ""), text]))) {
      const entry = kinds.get(kind) ?? { example, subjects: 0 };
      entry.subjects++;
      kinds.set(kind, entry);
    }
  }
  return [...kinds.values()].sort((a, b) => b.subjects - a.subjects);
}
