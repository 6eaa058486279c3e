import type { Marks } from "../signal/recording.js";

/** What an analyst changed for one subject. */
export interface SubjectEdit {
  id: string;
  /** Only the marks that were moved, on the recording's clock. */
  marks?: Partial<Marks>;
  badLeads?: string[];
  /** The reason for excluding the subject. */
  exclude?: string;
}

/** A step from one edit of a subject to another. */
export interface EditChange {
  before: SubjectEdit;
  after: SubjectEdit;
}

/** What the site knows of the review file. */
export interface PublishedReview {
  /** The file's name, without its folder. */
  fileName: string;
  /** The edits that this build applied. */
  edits: SubjectEdit[];
  /** How many more the file holds, for subjects of another study. They are not published. */
  otherEdits: number;
  /** Whether the server that serves the site saves edits, at `reviewEndpoint`. */
  canSave: boolean;
}

export const reviewEndpoint = "/_repolar/review";

export const markKeys = ["qrsOnsetMs", "qrsOffsetMs", "tOffsetMs"] as const;

const parts = ["marks", "badLeads", "exclude"] as const;

/** One spelling for each edit: nothing empty, and everything in order. */
export function tidyEdit({ id, marks = {}, badLeads = [], exclude }: SubjectEdit): SubjectEdit {
  const moved = markKeys.filter((key) => marks[key] !== undefined);
  return {
    id,
    ...(moved.length > 0 && { marks: Object.fromEntries(moved.map((key) => [key, marks[key]])) }),
    ...(badLeads.length > 0 && { badLeads: [...new Set(badLeads)].sort() }),
    ...(exclude?.trim() && { exclude: exclude.trim() }),
  };
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export const sameEdit = (a: SubjectEdit, b: SubjectEdit): boolean => same(tidyEdit(a), tidyEdit(b));

export const isEmptyEdit = (edit: SubjectEdit): boolean => sameEdit(edit, { id: edit.id });

/**
 * Applies a change to an edit that may have been altered elsewhere since. Absent when both altered the same
 * part (the marks, the bad leads or the exclusion) in different ways.
 */
export function mergeChange(current: SubjectEdit, change: EditChange): SubjectEdit | undefined {
  const [merged, before, after] = [current, change.before, change.after].map(tidyEdit);
  for (const part of parts) {
    if (same(before[part], after[part])) continue;
    if (!same(merged[part], before[part]) && !same(merged[part], after[part])) return undefined;
    Object.assign(merged, { [part]: after[part] });
  }
  return tidyEdit(merged);
}

/** The edits after the changes, and the ids whose change was left out because it conflicts. */
export function applyChanges(
  edits: SubjectEdit[],
  changes: EditChange[],
): { edits: SubjectEdit[]; conflicts: string[] } {
  const editOf = new Map(edits.map((edit) => [edit.id, edit]));
  const conflicts: string[] = [];
  for (const change of changes) {
    const { id } = change.after;
    const merged = mergeChange(editOf.get(id) ?? { id }, change);
    if (merged) editOf.set(id, merged);
    else conflicts.push(id);
  }
  return { edits: [...editOf.values()].filter((edit) => !isEmptyEdit(edit)), conflicts };
}
