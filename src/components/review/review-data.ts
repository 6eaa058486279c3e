import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Cohort } from "../../core/cohort/subject.js";
import type { Study } from "../common/index.js";
import { button } from "../maps/controls.js";
import type { EditStore } from "./edit-store.js";

/** Beyond this many map values the cohort is tens of MB, and is fetched only when the analyst asks. */
const mostValuesUnasked = 500_000;

/** The cohort for the vulnerability index, fetched when an edit first needs it. */
export function lazyCohort(
  study: Study,
  onArrival: () => void,
): { get(): Cohort | undefined; control?: HTMLElement } {
  const isLarge =
    (study.whole?.rowCount ?? study.subjects.length) * (study.info.pointSet?.names.length ?? 0) >
    mostValuesUnasked;
  let cohort: Cohort | undefined;
  async function load(): Promise<void> {
    const loaded = await study.cohort().catch(() => undefined);
    if (cohort || !loaded) return;
    cohort = loaded;
    control?.remove();
    onArrival();
  }
  const control =
    isLarge && !study.large?.lacksCohort
      ? button("Fetch all maps, for the vulnerability index", () => void load())
      : undefined;
  function get(): Cohort | undefined {
    if (!cohort && !isLarge) void load();
    return cohort;
  }
  return { get, control };
}

/**
 * Fetches details, and keeps those of edited subjects. A preview analyses each edit at once, so a second fetch
 * would bring the edited marks, and undoing the edit could not show the earlier ones.
 */
export function steadyDetails(
  study: Study,
  store: EditStore,
): (id: string) => Promise<SubjectDetail | undefined> {
  const kept = new Map<string, SubjectDetail | undefined>();
  let latest: [id: string, detail: SubjectDetail | undefined] | undefined;
  store.addEventListener("change", () => {
    if (latest && store.pending.at(-1)?.after.id === latest[0]) kept.set(...latest);
  });
  let wantedId: string;
  return async (id) => {
    wantedId = id;
    const detail = kept.get(id) ?? (await study.detail(id));
    if (id === wantedId) latest = [id, detail];
    return detail;
  };
}
