import { csvParse } from "d3-dsv";
import { bucketFile, type RowBucket, type RowEntry, type SiteFacts } from "../../core/cohort/site-index.js";
import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Cohort, SubjectRow } from "../../core/cohort/subject.js";
import { plainCell } from "../../core/csv.js";
import type { Report } from "../../core/reports/finding.js";
import { keepAccessible } from "./accessibility.js";
import { fetchPacked } from "./fetch-packed.js";
import { labelsOf, type Labels } from "./labels.js";
import { siteRoot } from "./text.js";

/** A study as a notebook sees it. Whatever is large is fetched on first use. */
export interface PageStudy extends Pick<SiteFacts, "info" | "subsets" | "large">, Labels {
  /** The rows of one of the study's CSV tables. Ids stay text, and an empty cell is undefined. */
  rows(attachment: { text(): Promise<string> }): Promise<SubjectRow[]>;
  /** A report of the study's declared analysis, by the name of its page. */
  report<T extends Report = Report>(name: string): Promise<T>;
  /** Every subject's maps and measures. */
  cohort(): Promise<Cohort | undefined>;
  /** A subject's row of results.csv, and its place there. */
  entry(id: string): Promise<RowEntry | undefined>;
  /** Absent for an unknown id and for a subject of whom nothing was measured. */
  detail(id: string): Promise<SubjectDetail | undefined>;
  /** Any other data file of the site, by its name under data/. */
  load<T>(name: string): Promise<T>;
  /** The address of a file under data/, such as a worker's script. */
  url(name: string): string;
}

// The attachment says where the site's root is, from a page at any depth and under any sub-path.
export const dataFolderOf = ({ href }: { href: string }): URL => new URL("../../data/", href);

function dimUnfilledPages(unfilled: SiteFacts["unfilled"]): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>("#observablehq-sidebar section a")) {
    const reason = Object.entries(unfilled).find(
      ([page]) => link.pathname === new URL(`${page}.html`, siteRoot()).pathname,
    )?.[1];
    link.classList.toggle("unfilled", reason !== undefined);
    link.title = reason ? `This page has no results for this study: ${reason}.` : "";
  }
}

export function studyOf(dataFolder: URL, facts: SiteFacts): PageStudy {
  const { info, revision, subsets, textColumns, unfilled, buckets, large } = facts;
  keepAccessible();
  dimUnfilledPages(unfilled);
  const loaded = new Map<string, Promise<unknown>>();
  const url = (name: string): string => new URL(`${name}?v=${revision}`, dataFolder).href;

  function load<T>(name: string): Promise<T> {
    let promise = loaded.get(name);
    if (!promise) {
      promise = fetchPacked(url(`${name}.bin`));
      promise.catch(() => loaded.delete(name));
      loaded.set(name, promise);
    }
    return promise as Promise<T>;
  }

  async function entry(id: string): Promise<RowEntry | undefined> {
    if (buckets === 0) return undefined;
    return (await load<RowBucket>(bucketFile(id, buckets))).find(({ row }) => row.id === id);
  }

  async function detail(id: string): Promise<SubjectDetail | undefined> {
    const found = await entry(id);
    return found?.hasDetail ? fetchPacked<SubjectDetail>(url(`subjects/${found.position}.bin`)) : undefined;
  }

  async function rows(attachment: { text(): Promise<string> }): Promise<SubjectRow[]> {
    const read = (column: string, cell: string): string | number | undefined => {
      if (cell === "") return undefined;
      return textColumns.includes(column) || Number.isNaN(Number(cell)) ? plainCell(cell) : Number(cell);
    };
    const typed = (row: Record<string, string>): object =>
      Object.fromEntries(Object.entries(row).map(([column, cell]) => [column, read(column, cell)]));
    return csvParse(await attachment.text(), typed) as unknown as SubjectRow[];
  }

  const report: PageStudy["report"] = (name) => load(`reports/${name}`);
  return {
    info,
    subsets,
    large,
    ...labelsOf(info),
    rows,
    report,
    cohort: () =>
      large?.lacksCohort
        ? Promise.reject(new Error("This study has too many subjects for a browser to load all their maps."))
        : load("cohort"),
    entry,
    detail,
    load,
    url,
  };
}

/** Opens the study for a notebook: `await openStudy(FileAttachment("data/study.json"))`. */
export async function openStudy(attachment: { href: string; json(): Promise<unknown> }): Promise<PageStudy> {
  const facts = (await attachment.json()) as SiteFacts | { failure: string };
  // A preview answers thus while the study has a fault.
  if ("failure" in facts) throw new Error(facts.failure);
  return studyOf(dataFolderOf(attachment), facts);
}
