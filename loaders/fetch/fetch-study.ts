import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { csvFormat } from "d3-dsv";
import { RepolarError } from "../../src/core/errors.js";
import { writeNested } from "../files.js";
import { studyFiles } from "../init/new-study.js";
import { citationOf, creditOf, datasets, type Candidate, type Dataset } from "./datasets.js";
import { download, type DownloadOptions } from "./download.js";

export interface Subset {
  /** The most subjects to take, in the database's order. */
  limit?: number;
  ids?: string[];
  /** In years, ends included. */
  ages?: [number, number];
  /** Only those whom the database calls normal or healthy. */
  normal?: boolean;
}

export interface FetchOptions extends Subset, Omit<DownloadOptions, "sha256"> {
  /** The address of the folder that holds the databases. */
  baseUrl: string;
  onProgress?(done: number, total: number): void;
}

export interface FetchedStudy {
  subjectCount: number;
  licence: string;
  credit: string;
  /** Study files from an earlier fetch that differ from what this one would write, and were left alone. */
  kept: string[];
}

const checksumList = "SHA256SUMS.txt";
const markerName = ".repolar-fetch";
const downloadsAtOnce = 4;

/** Only plain relative paths are taken from the list, so that it cannot write outside the folder. */
function readChecksums(path: string): Map<string, string> {
  const lines = readFileSync(path, "utf8").matchAll(
    /^([0-9a-f]{64}) [ *]?(?:\.\/)?((?:\w[\w.-]*\/)*\w[\w.-]*)\r?$/gm,
  );
  return new Map([...lines].map(([, sha256, file]) => [file, sha256]));
}

function claimFolder(folder: string, dataset: Dataset): void {
  const marker = join(folder, markerName);
  const isOurs = existsSync(marker) && readFileSync(marker, "utf8") === dataset.folder;
  if (!isOurs && existsSync(folder) && readdirSync(folder).some((name) => name !== ".DS_Store")) {
    throw new RepolarError({
      file: folder,
      cause: `this folder contains files that are not from a download of ${dataset.title}`,
      mend: "Give --out a new or empty folder.",
    });
  }
  writeNested(marker, dataset.folder);
}

async function choose(
  candidates: AsyncIterable<Candidate>,
  { limit = Infinity, ids, ages, normal }: Subset,
): Promise<Candidate[]> {
  const chosen: Candidate[] = [];
  for await (const candidate of candidates) {
    // The databases hide ages over 89, as ">89" or 300.
    const age = /^(>89|300(\.0)?)$/.test(candidate.age) ? 90 : parseFloat(candidate.age);
    if ((ids && !ids.includes(candidate.id)) || (normal && candidate.group !== "control")) continue;
    if (ages && !(age >= ages[0] && age <= ages[1])) continue;
    if (chosen.push(candidate) >= Math.min(limit, ids?.length ?? Infinity)) break;
  }
  const lacking =
    limit > chosen.length ? ids?.find((id) => !chosen.some((candidate) => candidate.id === id)) : undefined;
  if (chosen.length > 0 && lacking === undefined) return chosen;
  const cause =
    lacking === undefined
      ? "No record fits that choice"
      : `No record with the id "${lacking}" fits that choice`;
  throw new RepolarError({
    cause,
    mend: "Widen --ages, --ids or --normal. Only each person's first record is offered.",
  });
}

function studyKeys(dataset: Dataset, subjects: Candidate[]): Record<string, unknown> {
  const groups = new Set(subjects.map(({ group }) => group));
  return {
    title: `${dataset.title}, ${subjects.length} subjects`,
    credit: creditOf(dataset),
    controls: groups.size === 2 ? { where: { group: "control" } } : undefined,
    ...dataset.keys,
  };
}

/** Downloads a subset of a database into a folder and makes it a study. Run again, it resumes. */
export async function fetchStudy(
  name: keyof typeof datasets,
  folder: string,
  options: FetchOptions,
): Promise<FetchedStudy> {
  const dataset = datasets[name];
  const urlOf = (file: string): string => `${options.baseUrl.replace(/\/+$/, "")}/${dataset.folder}/${file}`;
  claimFolder(folder, dataset);
  await download(urlOf(checksumList), join(folder, checksumList), options);
  const checksums = readChecksums(join(folder, checksumList));

  async function get(file: string): Promise<string> {
    const sha256 = checksums.get(file);
    if (!sha256)
      throw new RepolarError({
        file: urlOf(checksumList),
        cause: `it has no checksum for ${file}`,
        mend: "Check --base-url, if you gave one.",
      });
    await download(urlOf(file), join(folder, file), { ...options, sha256 });
    return join(folder, file);
  }

  const subjects = await choose(
    dataset.candidates({ files: [...checksums.keys()], ids: options.ids, get }),
    options,
  );
  const queue = subjects
    .flatMap(({ recording }) => {
      const [dat, mat, xyz] = ["dat", "mat", "xyz"].map((ending) => recording.replace(/hea$/, ending));
      return [recording, checksums.has(mat) ? mat : dat, ...(checksums.has(xyz) ? [xyz] : [])];
    })
    .concat(checksums.has("LICENSE.txt") ? "LICENSE.txt" : []);
  const total = queue.length;
  let done = 0;
  let failure: unknown;
  async function work(): Promise<void> {
    for (let file; !failure && (file = queue.shift()); options.onProgress?.(++done, total)) await get(file);
  }
  await Promise.all(
    Array.from({ length: downloadsAtOnce }, () => work().catch((error: unknown) => (failure ??= error))),
  );
  if (failure) throw failure;

  const kept: string[] = [];
  for (const [file, content] of Object.entries({
    "subjects.csv": `${csvFormat(subjects)}\n`,
    ...studyFiles(studyKeys(dataset, subjects)),
  })) {
    if (!existsSync(join(folder, file))) writeNested(join(folder, file), content);
    else if (readFileSync(join(folder, file), "utf8") !== content) kept.push(file);
  }
  return { subjectCount: subjects.length, licence: dataset.licence, credit: citationOf(dataset), kept };
}
