/** The reader's notebooks, in the browser's storage. They hold code alone, and never leave the browser. */
import { siteRoot } from "../common/text.js";
import type { PageText } from "./page-text.js";

export interface Notebook extends PageText {
  id: string;
  /**
   * Why it does not run until the reader asks. "running" is stored while it runs and is removed when the page closes
   * in order, so a notebook that is found with it has hung or crashed its page.
   */
  hold?: "file" | "running";
}

const prefix = (): string => `repolar notebook ${new URL(".", siteRoot()).pathname} `;
const lastKey = (): string => `${prefix()}last`;

export function createNotebook(page: PageText, hold?: "file"): Notebook {
  return { ...page, id: `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`, hold };
}

/** Whether it could be kept. Each notebook has a key of its own, so that two tabs do not undo each other's work. */
export function saveNotebook(notebook: Notebook): boolean {
  try {
    localStorage.setItem(prefix() + notebook.id, JSON.stringify(notebook));
    localStorage.setItem(lastKey(), notebook.id);
    return true;
  } catch {
    return false;
  }
}

export function storedNotebooks(): { all: Notebook[]; lastId?: string | null } {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix()) && key !== lastKey());
    const all = keys.sort().map((key) => JSON.parse(localStorage.getItem(key) ?? "") as Notebook);
    return { all, lastId: localStorage.getItem(lastKey()) };
  } catch {
    return { all: [] };
  }
}

/** Marks the stored copy as closed in order. It leaves the cells alone, which another tab may have changed. */
export function releaseNotebook({ id }: Notebook): void {
  const stored = storedNotebooks().all.find((other) => other.id === id);
  if (stored?.hold === "running")
    localStorage.setItem(prefix() + id, JSON.stringify({ ...stored, hold: undefined }));
}

export function deleteNotebook({ id }: Notebook): void {
  if (storedNotebooks().all.length > 0) localStorage.removeItem(prefix() + id);
}
