import { unpackColumns, type SiteIndex } from "../../core/cohort/site-index.js";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Cohort, Covariates, ResultRow } from "../../core/cohort/subject.js";
import { unpack } from "../../core/pack.js";
import type { Report } from "../../core/reports/finding.js";
import { keepAccessible } from "./accessibility.js";

/** A study's results, as a page sees them. Whatever is large is fetched on first use. */
export interface Study {
  info: StudyInfo;
  /** The rows of results.csv with the published covariates; none when the site publishes no subjects. */
  subjects: (ResultRow & Covariates)[];
  /** A report of the study's declared analysis, by the name of its page. */
  report<T extends Report = Report>(name: string): Promise<T>;
  /** Every subject's maps and measures, for recomputing a report. */
  cohort(): Promise<Cohort | undefined>;
  /** Absent for an unknown id and for a subject of whom nothing was measured. */
  detail(id: string): Promise<SubjectDetail | undefined>;
  /** Any other data file of the site, by its name under data/. */
  load<T>(name: string): Promise<T>;
  /** The address of a file under data/, such as a worker's script. */
  url(name: string): string;
}

async function fetchPacked<T>(url: URL | string, options?: RequestInit): Promise<T> {
  const response = await fetch(url, options);
  // A preview answers thus while the study has a fault, and says what it is.
  if (response.status === 503) throw new Error(await response.text());
  if (!response.ok) throw new Error(`Could not load ${String(url)} (status ${response.status}).`);
  return unpack<T>(new Uint8Array(await response.arrayBuffer()));
}

/** Opens the study's results: `await loadStudy(FileAttachment("data/study.json"))`. */
export async function loadStudy(attachment: { href: string }): Promise<Study> {
  keepAccessible();
  // The attachment only says where the site's root is, from a page at any depth and under any sub-path.
  const dataFolder = new URL("../../data/", attachment.href);
  const index = await fetchPacked<SiteIndex>(new URL("index.bin", dataFolder), { cache: "no-cache" });
  const subjects = unpackColumns(index.columns, index.hasDetail.length) as Study["subjects"];
  const rowOf = new Map(subjects.map((subject, row) => [subject.id, row]));
  const loaded = new Map<string, Promise<unknown>>();

  const url = (name: string): string => new URL(`${name}?v=${index.revision}`, dataFolder).href;

  function load<T>(name: string): Promise<T> {
    let promise = loaded.get(name);
    if (!promise) {
      promise = fetchPacked(url(`${name}.bin`));
      promise.catch(() => loaded.delete(name));
      loaded.set(name, promise);
    }
    return promise as Promise<T>;
  }

  async function detail(id: string): Promise<SubjectDetail | undefined> {
    const row = rowOf.get(id);
    if (row === undefined || !index.hasDetail[row]) return undefined;
    // Files are named by row, since an id is the user's text and must never become a path.
    return fetchPacked<SubjectDetail>(url(`subjects/${row}.bin`));
  }

  return {
    info: index.info,
    subjects,
    report: (name) => load(`reports/${name}`),
    cohort: () => load("cohort"),
    detail,
    load,
    url,
  };
}
