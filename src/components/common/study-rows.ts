/** A study with its subjects' rows, as the views need it. */
import { html } from "htl";
import { recordingRows } from "../../core/cohort/people.js";
import { unpackRows, type PackedRows, type SiteFacts } from "../../core/cohort/site-index.js";
import type { SubjectRow } from "../../core/cohort/subject.js";
import { fetchPacked } from "./fetch-packed.js";
import { dataFolderOf, studyOf, type PageStudy } from "./study.js";
import { notice } from "./text.js";

export interface Study extends PageStudy {
  /** The rows of results.csv with the published covariates; none when the site publishes no subjects. */
  subjects: SubjectRow[];
  /** Those that are included and on the point set of the reports. A person may have several. */
  recordings: SubjectRow[];
  /** The size of the whole study, if `subjects` is only a part of it. */
  whole?: SiteFacts["large"];
}

export interface StudyOptions {
  /** What a large study loads until the reader asks for every row. Default: every row at once. */
  ifLarge?: "first" | "worst" | "none";
}

const askedForAll = "all-rows";

/** The subject that the address names, between its neighbours and with its person's other recordings. */
async function namedRows(study: PageStudy): Promise<SubjectRow[]> {
  const named = await study.entry(new URLSearchParams(location.search).get("id") ?? "");
  if (!named) return [];
  const entries = await Promise.all([...new Set([named.row.id, ...named.related])].map(study.entry));
  return entries
    .flatMap((entry) => entry ?? [])
    .sort((a, b) => a.position - b.position)
    .map(({ row }) => row);
}

export async function loadStudy(
  attachment: { href: string },
  { ifLarge }: StudyOptions = {},
): Promise<Study> {
  const dataFolder = dataFolderOf(attachment);
  const facts = await fetchPacked<SiteFacts>(new URL("facts.bin", dataFolder), { cache: "no-cache" });
  const study = studyOf(dataFolder, facts);
  const part = facts.large && !new URLSearchParams(location.search).has(askedForAll) ? ifLarge : undefined;
  const subjects = part === "none" ? [] : unpackRows(await study.load<PackedRows>(`rows/${part ?? "all"}`));
  const loaded = new Set(subjects.map(({ id }) => id));
  if (part) subjects.push(...(await namedRows(study)).filter(({ id }) => !loaded.has(id)));
  return { ...study, subjects, recordings: recordingRows(subjects, facts.info), whole: part && facts.large };
}

/** Says what a view of a large study leaves out, and offers the rest. There is nothing to say of a whole study. */
export function wholeStudyOffer({ whole }: Study, text: string): HTMLElement | null {
  if (!whole) return null;
  function loadAll(): void {
    const address = new URL(location.href);
    address.searchParams.set(askedForAll, "");
    location.replace(address);
  }
  const label = `Load all ${whole.rowCount} subjects (${whole.megabytes.toFixed(1)} MB)`;
  return notice(html`${text} <button type="button" onclick=${loadAll}>${label}</button>`, {
    label: "Large study",
  });
}
