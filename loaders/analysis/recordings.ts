/** The per-subject stage of a study with recordings: from rows of the subject table to outcomes. */
import { dirname, join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import type { Layout } from "../../src/core/maps/map-types.js";
import { sha256OfFile } from "../cache/hash.js";
import { readLayout, readTransferMatrix } from "../formats/index.js";
import type { OwnMeasures } from "../measures/index.js";
import { studyPath, type StudyPath } from "../study/paths.js";
import type { Study } from "../study/study.js";
import type { SubjectEntry } from "../study/subject-table.js";
import { hashedRecordOf, type HashedRecord } from "./outcome-store.js";
import type { Pool } from "./pool.js";
import { excluded, type Hashed, type SubjectJob } from "./subject-job.js";
import type { SubjectTask } from "./subject-task.js";

export interface StageOptions {
  /** The cache's folder. Without one, nothing is read or stored. */
  cache?: string;
  /** Default: one for each core. */
  threads?: number;
  /** The subjects' records beyond so many bytes are kept in a temporary file. */
  memoryBytes?: number;
  /** Where to write each subject's detail for the site. */
  detailFolder?: string;
  onProgress?(done: number, total: number): void;
}

/** A subject's task, or the reason why it has none. */
export type Plan = SubjectTask | string;

async function hashed<T>({ path }: StudyPath, content: Promise<T>): Promise<Hashed<T>> {
  return { content: await content, path, sha256: sha256OfFile(path) };
}

/** Reads the layouts and the transfer matrix, each once, and says what is to be done for each subject. */
export async function planSubjects(
  study: Study,
  { cache, detailFolder }: StageOptions = {},
  own: OwnMeasures[] = [],
): Promise<Plan[]> {
  const keys = study.keys.recordings;
  const textOptions = { encoding: keys.encoding, delimiter: keys.delimiter, decimal: keys.decimal };
  const optionsFor = ({ displayName }: StudyPath) => ({
    displayName,
    section: "recordings",
    encoding: keys.encoding,
  });
  const layouts = new Map<string, Promise<Hashed<Layout>>>();
  function layoutAt(file: StudyPath): Promise<Hashed<Layout>> {
    const layout = layouts.get(file.path) ?? hashed(file, readLayout(file.path, optionsFor(file)));
    layouts.set(file.path, layout);
    return layout;
  }
  const commonLayout = keys.layout ? await layoutAt(studyPath(study.folder, keys.layout)) : undefined;
  const transferFile = keys.transfer ? studyPath(study.folder, keys.transfer) : undefined;
  const transfer =
    transferFile &&
    (await hashed(transferFile, readTransferMatrix(transferFile.path, optionsFor(transferFile))));
  const ownMeasures = own.map(({ module }) => module);
  const filterKind = keys.high_pass_zero_phase ? "zero-phase" : keys.invert_high_pass ? "inverted" : "causal";

  async function plan(subject: SubjectEntry, row: number): Promise<Plan> {
    const { recording } = subject;
    if (!recording)
      return `${study.table.displayName}, row ${subject.line}: no recording is named. Fill in its path.`;
    const edit = study.edits.get(subject.id);
    const job: SubjectJob = {
      path: recording.path,
      read: {
        displayName: recording.displayName,
        allowedFolders: [study.folder, dirname(recording.path)],
        rateHz: keys.rate_hz,
        unit: keys.unit,
        gain: keys.gain,
        leadsIn: keys.leads_in,
        leadNames: keys.lead_names?.map(String),
        leads: keys.leads,
        reference: keys.reference,
        variable: keys.variable,
        annotations: keys.annotations,
        ...textOptions,
      },
      settings: study.settings,
      manualMarks: { ...subject.manualMarks, ...edit?.marks },
      undo: edit?.undo ?? [],
      badLeads: edit?.badLeads ?? [],
      highPass: { cutoffHz: subject.highPassHz, kind: filterKind },
      layout: subject.layout ? await layoutAt(subject.layout) : commonLayout,
      transfer,
      rrMs: subject.rrMs,
      ownMeasures,
    };
    return { job, cache, detailPath: detailFolder && join(detailFolder, `${row}.bin`) };
  }

  const plans: Plan[] = [];
  for (const [row, subject] of study.subjects.entries()) {
    try {
      plans.push(await plan(subject, row));
    } catch (error) {
      if (!(error instanceof RepolarError)) throw error;
      plans.push(error.message);
    }
  }
  return plans;
}

/** Carries out the plans, measuring only the subjects that the cache does not hold. Returns how many those were. */
export async function measureSubjects(
  plans: Plan[],
  pool: Pool,
  keep: (row: number, record: HashedRecord) => void,
  { onProgress }: StageOptions,
): Promise<number> {
  let [done, measuredCount] = [0, 0];
  function report(row: number, record: HashedRecord): void {
    keep(row, record);
    onProgress?.(++done, plans.length);
  }
  const rows: number[] = [];
  plans.forEach((plan, row) =>
    typeof plan === "string" ? report(row, hashedRecordOf(excluded(plan))) : rows.push(row),
  );
  await pool.settle(
    rows.map((row) => plans[row] as SubjectTask),
    (index, settled) => {
      measuredCount += Number(settled.wasMeasured);
      report(rows[index], settled);
    },
  );
  return measuredCount;
}
