import {
  applyChanges,
  reviewEndpoint,
  sameEdit,
  tidyEdit,
  type EditChange,
  type PublishedReview,
  type SubjectEdit,
} from "../../core/review/edits.js";
import { parseChanges, serialiseChanges } from "../../core/review/format.js";

const saveDelayMs = 400;
const retryDelayMs = 5000;

/** A long backlog must still fit the size that the server accepts. */
const mostChangesSent = 200;

type Answer = { edits: SubjectEdit[]; conflicts: string[] } | { error: string };

/**
 * The review file as last seen, and the changes that it does not hold yet. Those stay in the browser's storage,
 * through reloads and across tabs, until a preview has saved them or a build has applied them.
 */
export class EditStore extends EventTarget {
  /** Subjects whose change here was dropped, because the file had another. */
  readonly conflicts = new Set<string>();
  /** Why the last save failed. */
  failure?: string;
  /** False when the browser keeps nothing through a reload. */
  isStored = true;
  pending: EditChange[] = [];
  edits: SubjectEdit[] = [];
  private saved: SubjectEdit[];
  private readonly history: EditChange[] = [];
  private readonly storageKey: string;
  private timer?: ReturnType<typeof setTimeout>;
  private isSaving = false;

  constructor(
    readonly review: PublishedReview,
    studyTitle: string,
  ) {
    super();
    this.saved = review.edits;
    const site =
      review.fileKey ?? JSON.stringify([new URL(".", location.href).pathname, studyTitle, review.fileName]);
    this.storageKey = `repolar review ${site}`;
    addEventListener("storage", ({ key }) => {
      if (key !== this.storageKey) return;
      this.recall();
      this.announce();
      // Another tab has saved, so what this one knows of the file is old.
      if (this.pending.length === 0) this.saveAfter(0);
    });
  }

  /** Takes up the changes that an earlier visit left. */
  async open(): Promise<void> {
    this.recall();
    if (this.review.fileKey) return this.save();
    const { edits, conflicts } = applyChanges(this.saved, this.pending);
    for (const id of conflicts) this.conflicts.add(id);
    const changes = [...new Set(this.pending.map(({ after }) => after.id))].filter(
      (id) => !sameEdit(editIn(this.saved, id), editIn(edits, id)),
    );
    // Every step is kept: the next build may apply a download from any point between them.
    this.keep(this.pending.filter(({ after }) => changes.includes(after.id)));
  }

  editOf(id: string): SubjectEdit {
    return editIn(this.edits, id);
  }

  /** Every edit of a subject that this page has seen, any of which the beat that it shows may have had applied. */
  statesOf(id: string): SubjectEdit[] {
    const states = [
      editIn(this.review.edits, id),
      this.editOf(id),
      ...this.history.map(({ before }) => before),
    ];
    return states.filter((edit) => edit.id === id);
  }

  get canUndo(): boolean {
    return this.history.length > 0;
  }

  /** `continues` makes this and the last change one step to undo, as for a key that is held down. */
  change(id: string, parts: Omit<SubjectEdit, "id">, continues = false): void {
    const before = this.editOf(id);
    const after = tidyEdit({ ...before, ...parts });
    if (sameEdit(before, after)) return;
    const last = this.history.at(-1);
    if (continues && last && sameEdit(last.after, before)) last.after = after;
    else this.history.push({ before, after });
    this.add({ before, after });
  }

  /** Takes back the last change, and says whose it was. */
  undo(): string | undefined {
    const last = this.history.pop();
    if (last) this.add({ before: last.after, after: last.before });
    return last?.after.id;
  }

  private add(change: EditChange): void {
    this.conflicts.delete(change.after.id);
    this.recall();
    this.keep([...this.pending, change]);
    this.saveAfter(saveDelayMs);
  }

  private recall(): void {
    try {
      if (this.isStored)
        this.pending = parseChanges(localStorage.getItem(this.storageKey) ?? "[]", "storage");
    } catch {
      // Storage is switched off or holds something else; the next write finds out which.
    }
  }

  private keep(pending: EditChange[]): void {
    this.pending = pending;
    try {
      if (pending.length > 0) localStorage.setItem(this.storageKey, serialiseChanges(pending));
      else localStorage.removeItem(this.storageKey);
      this.isStored = true;
    } catch {
      this.isStored = false;
    }
    this.announce();
  }

  private announce(): void {
    this.edits = applyChanges(this.saved, this.pending).edits;
    this.dispatchEvent(new Event("change"));
  }

  private saveAfter(delayMs: number): void {
    clearTimeout(this.timer);
    if (this.review.fileKey) this.timer = setTimeout(() => void this.save(), delayMs);
  }

  private async save(): Promise<void> {
    if (this.isSaving) return this.saveAfter(saveDelayMs);
    this.isSaving = true;
    const sent = this.pending.slice(0, mostChangesSent);
    const request =
      sent.length === 0
        ? {}
        : { method: "PATCH", headers: { "Content-Type": "application/json" }, body: serialiseChanges(sent) };
    const answer = await fetch(`${reviewEndpoint}?file=${this.review.fileKey}`, request)
      .then((response) => response.json() as Promise<Answer>)
      .catch((): Answer => ({ error: "The preview does not answer." }));
    this.isSaving = false;
    if ("error" in answer) {
      this.failure = answer.error;
      this.saveAfter(retryDelayMs);
      return this.announce();
    }
    this.failure = undefined;
    this.saved = answer.edits;
    for (const id of answer.conflicts) this.conflicts.add(id);
    this.recall();
    const isStillFirst = serialiseChanges(this.pending.slice(0, sent.length)) === serialiseChanges(sent);
    this.keep(isStillFirst ? this.pending.slice(sent.length) : this.pending);
    if (this.pending.length > 0) this.saveAfter(saveDelayMs);
  }
}

function editIn(edits: SubjectEdit[], id: string): SubjectEdit {
  return edits.find((edit) => edit.id === id) ?? { id };
}
