/** The subjects' rows as the views load them: all at once, a part to open with, or one subject by its id. */
import { resultColumns } from "../../src/core/cohort/result-columns.js";
import { bucketFile, packColumns, type RowBucket, type RowFacts } from "../../src/core/cohort/site-index.js";
import { pack } from "../../src/core/pack.js";
import { worstFirst } from "../../src/core/review/order.js";
import type { Analysis } from "../analysis/analyse.js";

const rowsPerBucket = 50;

/**
 * Files by their names under data/. With more than `mostRows`, a view opens with `openingRows` of them. With more
 * than `mostInCohort`, no browser could hold everybody's maps, so the site has no file of them.
 */
export function rowFiles(
  { rows: all, outcomes, info, study }: Pick<Analysis, "rows" | "outcomes" | "info" | "study">,
  { mostRows = 6000, openingRows = 2000, mostInCohort = 50_000 } = {},
): { files: Record<string, Uint8Array>; facts: RowFacts } {
  const rows = info.publishesSubjects ? all : [];
  const columns = resultColumns(info);
  const packed = (part: typeof rows): Uint8Array =>
    pack({ rowCount: part.length, columns: packColumns(part, columns) });
  const files: Record<string, Uint8Array> = { "rows/all": packed(rows) };
  const facts: RowFacts = { buckets: Math.ceil(rows.length / rowsPerBucket) };
  if (rows.length > mostRows) {
    const decided = [...study.edits.values()].flatMap(({ id, exclude }) => (exclude ? id : []));
    files["rows/first"] = packed(rows.slice(0, openingRows));
    files["rows/worst"] = packed(worstFirst(rows, decided).slice(0, openingRows));
    facts.large = { rowCount: rows.length, megabytes: files["rows/all"].length / 1e6 };
    if (rows.length > mostInCohort) facts.large.lacksCohort = true;
  }

  const ofPerson = new Map<string, string[]>();
  for (const { id, person } of info.repeats ? rows : []) {
    if (!ofPerson.get(person as string)?.push(id)) ofPerson.set(person as string, [id]);
  }
  const buckets = new Map<string, RowBucket>();
  for (let bucket = 0; bucket < facts.buckets; bucket++) buckets.set(`rows/${bucket}`, []);
  rows.forEach((row, position) => {
    const neighbours = [rows[position - 1], rows[position + 1]].flatMap((other) => other?.id ?? []);
    const related = [...neighbours, ...(ofPerson.get(row.person as string) ?? [])];
    const { hasDetail } = outcomes[position];
    buckets.get(bucketFile(row.id, facts.buckets))?.push({ row, position, hasDetail, related });
  });
  for (const [name, bucket] of buckets) files[name] = pack(bucket);
  return { files, facts };
}
