/** A subject's measurement through the cache. It runs in the main thread and in workers alike. */
import { statSync, writeFileSync } from "node:fs";
import type { SubjectDetail } from "../../src/core/cohort/subject-detail.js";
import { shared } from "../../src/core/measures/measure.js";
import { SinglePrecision, pack } from "../../src/core/pack.js";
import type { AnalysisSettings } from "../../src/core/settings.js";
import { readSections, sectionOf, writeSections, type Section } from "../cache/cache.js";
import { lastingVersion, sha256, sha256OfFile } from "../cache/hash.js";
import { recordingFiles } from "../formats/index.js";
import { resultsOf, type Steps } from "./lockstep.js";
import { measuring, type Measurement } from "./measure-subject.js";
import type { HashedRecord } from "./outcome-store.js";
import type { InputFile, SubjectJob } from "./subject-job.js";
import { recordOf, termsOf, type Terms } from "./subject-record.js";

export interface SubjectTask {
  job: SubjectJob;
  cache?: string;
  /** Where to write what the site's pages draw of this subject. */
  detailPath?: string;
}

export interface Settled extends HashedRecord {
  /** False if the cache held it. */
  wasMeasured: boolean;
}

/** These are checked rather than put in the key, so that each edit of a measure leaves no entries behind. */
const ownHash = ({ ownMeasures }: SubjectJob): string =>
  ownMeasures.map(({ displayName, sha256 }) => `${displayName} ${sha256}`).join();

/** Settings of the cohort stage are left out, so that changing one remeasures nobody. */
const settingsText = shared(({ baseline, beat, seed, resamples, vIndex }: AnalysisSettings) =>
  JSON.stringify({ baseline, beat, seed, resamples, vIndex }),
);

function keyOf(job: SubjectJob): string {
  const hashes = { layout: job.layout?.sha256, transfer: job.transfer?.sha256 };
  const keyed = { ...job, ...hashes, settings: undefined, rrMs: undefined, ownMeasures: undefined };
  return sha256(JSON.stringify(keyed) + settingsText(job.settings));
}

/** Signals are only drawn from the detail, so seven digits are plenty; the measures stay exact. */
function packDetail({ beat, projection, ...rest }: SubjectDetail): Uint8Array {
  const leads = beat?.representative.leads.map((lead) => ({
    ...lead,
    samplesMv: new SinglePrecision(lead.samplesMv),
  }));
  return pack({
    ...rest,
    beat: beat && { ...beat, representative: { ...beat.representative, leads } },
    projection:
      projection?.pointSet.kind === "grid"
        ? { ...projection, weights: new SinglePrecision(projection.weights) }
        : projection,
  });
}

function isUnchanged({ path, sha256, version }: InputFile): boolean {
  try {
    return (
      (version !== undefined && lastingVersion(statSync(path), Date.now()) === version) ||
      sha256OfFile(path) === sha256
    );
  } catch {
    return false;
  }
}

/** An annotation file is optional, so one can appear with no change to the others. */
function hasGainedFile({ path, read }: SubjectJob, { inputs }: Terms): boolean {
  try {
    return read.annotations !== undefined && recordingFiles(path, read).length !== inputs.length;
  } catch {
    return true;
  }
}

/** Gives each file its version, and says whether all have stayed as they were since some time. */
function noteVersions(inputs: InputFile[], sinceMs: number): boolean {
  return inputs.every((input) => {
    const stats = statSync(input.path, { throwIfNoEntry: false });
    input.version = stats && lastingVersion(stats, sinceMs);
    return stats && (stats.ctimeMs < sinceMs || stats.ctimeMs > Date.now() + 1);
  });
}

/** The record, and the detail if it is wanted, that some run has stored with these settings. */
function storedSections({
  job,
  cache,
  detailPath,
}: SubjectTask): { sections: Section[]; terms: Terms } | undefined {
  const sections = cache ? readSections(cache, keyOf(job), detailPath ? 2 : 1) : undefined;
  const terms = sections && termsOf(sections[0].bytes);
  if (!terms || terms.ownMeasures !== ownHash(job)) return undefined;
  return terms.rrMs === undefined || terms.rrMs === (job.rrMs ?? null) ? { sections, terms } : undefined;
}

/** Whether any run has tried this subject with these settings, whatever came of it. */
export function wasAttempted(task: SubjectTask): boolean {
  return storedSections(task) !== undefined;
}

/** What is stored, if every file behind it still has the same content. A file that failed is tried again. */
function recall(task: SubjectTask): Section[] | undefined {
  const { sections, terms } = storedSections(task) ?? {};
  const isValid =
    terms && terms.inputs.length > 0 && terms.inputs.every(isUnchanged) && !hasGainedFile(task.job, terms);
  return isValid ? sections : undefined;
}

/** Packs a measurement that was begun at some time, and stores it if there is a cache. */
export function storeSubject(
  { job, cache, detailPath }: SubjectTask,
  { outcome, detail }: Measurement,
  startedAt: number,
): Section[] {
  // A file saved while it was being read may have a hash that is not that of the samples.
  const isStorable = cache && !outcome.fatal && noteVersions(outcome.inputs, startedAt);
  const rrMs = outcome.readsRr ? (job.rrMs ?? null) : undefined;
  const record = recordOf(outcome, { rrMs, ownMeasures: ownHash(job) });
  const sections = [record, detail && (cache || detailPath) ? packDetail(detail) : new Uint8Array()].map(
    sectionOf,
  );
  if (isStorable) writeSections(cache, keyOf(job), sections);
  return sections;
}

function* measuringAndStoring(task: SubjectTask): Steps<Section[]> {
  const startedAt = Date.now();
  const measurement = yield* measuring(task.job);
  yield;
  return storeSubject(task, measurement, startedAt);
}

export function* settling(task: SubjectTask): Steps<Settled> {
  const recalled = recall(task);
  const [{ bytes, digest }, detail] = recalled ?? (yield* measuringAndStoring(task));
  if (task.detailPath && detail.bytes.length > 0) writeFileSync(task.detailPath, detail.bytes);
  return { record: bytes, digest, wasMeasured: !recalled };
}

export function settleSubjects(tasks: SubjectTask[]): Settled[] {
  return resultsOf(tasks.map(settling));
}
