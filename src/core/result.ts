/** Stands in for a value that cannot be computed. */
export interface Unavailable {
  ok: false;
  /** Why, as a clause that can follow a colon: "all values are equal". */
  reason: string;
}

/** A record, or the reason why there is none. */
export type Result<T> = (T & { ok: true }) | Unavailable;

export function unavailable(reason: string): Unavailable {
  return { ok: false, reason };
}
