/** One subject from file to measures: read, beats, maps, and the indices that need no other subject. */
import { measureBeat, measureInput } from "../../src/core/cohort/measure-beat.js";
import type { SubjectDetail } from "../../src/core/cohort/subject-detail.js";
import type { Measures } from "../../src/core/cohort/subject.js";
import { RepolarError } from "../../src/core/errors.js";
import { highPassCaution } from "../../src/core/indices/v-index/caution.js";
import { measureVIndex } from "../../src/core/indices/v-index/index.js";
import { inWorkspace } from "../../src/core/kernel/workspace.js";
import type { Projection } from "../../src/core/maps/map-types.js";
import { findMisfitElectrode } from "../../src/core/maps/misfit-electrodes.js";
import { chooseProjection } from "../../src/core/maps/projection.js";
import { beatValues } from "../../src/core/measures/evaluate.js";
import type { MeasureInput } from "../../src/core/measures/measure.js";
import type { BeatAnalysis } from "../../src/core/signal/beat-types.js";
import { withFlag } from "../../src/core/signal/quality.js";
import { sha256, sha256OfFile } from "../cache/hash.js";
import { systemErrorCode } from "../files.js";
import { openRecording, type RecordingFile } from "../formats/index.js";
import { evidentReference } from "../formats/reference.js";
import type { StudyReadOptions } from "../formats/types.js";
import { FatalMeasure, withOwnValues } from "../measures/run.js";
import { observingWholeFiles } from "../text/input-file.js";
import { resultsOf, type Steps } from "./lockstep.js";
import { recorderFilter } from "./recorder-filter.js";
import { excluded, type SubjectJob, type SubjectOutcome } from "./subject-job.js";
import { analyseWindows, badLeadsOf, rewiredSource, withFittingWindow } from "./windows.js";

export interface Measurement {
  outcome: SubjectOutcome;
  detail?: SubjectDetail;
}

/** With what the measures of the beat take in, and what the recording adds to them, if there is a beat to measure. */
type Marked = Measurement & { input?: MeasureInput; known?: Pick<Measures, "rrMs" | "vIndex" | "quality"> };

function flagMisfit(beat: BeatAnalysis, projection: Projection): void {
  const misfit = findMisfitElectrode(projection, beat.representative);
  // The standard leads of a torso recording may have shown the same exchange.
  if (!misfit || beat.quality.reasons.includes(misfit.note)) return;
  beat.quality = withFlag(beat.quality, "swapped-electrodes", misfit.note);
  if (misfit.kind === "exchanged") beat.exchanges.push(misfit.leads as [string, string]);
}

function measureFile(stored: RecordingFile, planned: SubjectJob): Marked {
  const job = withFittingWindow(stored, planned);
  const { file, highPass, note: filterNote, warnings } = recorderFilter(stored, job.highPass);
  const name = job.read.displayName ?? job.path;
  const outcome: SubjectOutcome = {
    ...excluded(""),
    highPass,
    reference: file.reference,
    warnings,
  };
  const fail = (reason: string, detail?: SubjectDetail): Measurement => ({
    outcome: {
      ...outcome,
      reason: `${name}: ${reason.replace(/\.$/, "")}.`,
      quality: detail?.beat?.quality,
      hasDetail: detail !== undefined,
    },
    detail,
  });

  const { first, measured } = analyseWindows(file, job);
  const beat = measured.analysis;
  if (!beat.ok) {
    const isEdit = beat.reason.includes("cannot be exchanged");
    return fail(isEdit ? `${beat.reason}. Change "undo" in the review file` : beat.reason);
  }
  if (filterNote) beat.quality = withFlag(beat.quality, "high-pass", filterNote);
  outcome.beats = beat.beats;
  outcome.baseline = beat.baseline;
  outcome.hasManualMarks = beat.manual.length > 0;
  outcome.warnings.push(...beat.warnings);
  if (measured.recording.leads[0].samplesMv.length < file.sampleCount) {
    const fromS = Math.round(measured.recording.startMs / 1000);
    outcome.notes.push(
      `The marks, maps and RR interval come from a window of ${job.settings.vIndex.windowS} s that starts at ${fromS} s.`,
    );
  }
  if (job !== planned) {
    outcome.notes.push(
      `The window was shortened from ${planned.settings.vIndex.windowS} s, so that ${file.leadNames.length} leads at ${file.rateHz} Hz fit in memory.`,
    );
  }

  const faultyLeads = beat.leadFaults.map(({ lead }) => lead);
  const projection = chooseProjection({
    leadNames: file.leadNames,
    layout: job.layout?.content,
    transfer: job.transfer?.content,
    badLeads: faultyLeads,
    beat: beat.representative,
  });
  const layout = job.layout?.content;
  if (!projection.ok) return fail(projection.reason, { beat, layout });
  flagMisfit(beat, projection);
  if (projection.method !== "twelve-lead")
    outcome.reference ??= evidentReference(
      beat.representative.leads.filter(({ name }) => projection.leadNames.includes(name)),
    );
  outcome.warnings.push(...projection.warnings);
  if (projection.rebuiltLeads.length > 0) {
    outcome.hasRebuiltLeads = true;
    outcome.notes.push(`These leads were rebuilt from the others: ${projection.rebuiltLeads.join(", ")}.`);
  }

  const { qrsOnsetMs, qrsOffsetMs, tOffsetMs } = beat.marks;
  if (tOffsetMs === undefined) {
    const why = beat.tOffsetReason ? ` (${beat.tOffsetReason})` : "";
    return fail(`the T wave is not measurable${why}. If it can be seen, set its offset on the review page`, {
      beat,
      layout,
      projection,
    });
  }
  const marks = { qrsOnsetMs, qrsOffsetMs, tOffsetMs };
  const { seed, resamples, baseline } = job.settings;
  const badLeads = badLeadsOf(file, job);
  const vIndex = measureVIndex(rewiredSource(file, job), {
    ...job.settings.vIndex,
    seed,
    resamples,
    baseline,
    badLeads,
    first,
  });
  if (highPass?.kind === "causal" && vIndex.summary.ok) vIndex.summary.caution ??= highPassCaution;
  const input = measureInput(beat.representative, marks, projection, faultyLeads);
  Object.defineProperty(input, "rrMs", {
    enumerable: true,
    get() {
      outcome.readsRr = true;
      return job.rrMs ?? beat.rrMs;
    },
  });
  return {
    input,
    known: { rrMs: beat.rrMs, vIndex: vIndex.summary, quality: beat.quality },
    outcome: Object.assign(outcome, { reason: undefined, hasDetail: true }),
    detail: { beat, layout, projection, vIndex: vIndex.detail },
  };
}

/** A file's name may identify its subject, so it is published only in the reason for an exclusion. */
function withoutFileName(warning: string, { read: { displayName = "" } }: SubjectJob): string {
  const stem = displayName.replace(/\.\w{1,5}$/, "");
  return warning.slice(warning.startsWith(stem) ? stem.length : 0).replace(/^.*?(: |, )/, "");
}

function readOptionsOf({ read, layout, transfer, undo, badLeads }: SubjectJob): StudyReadOptions {
  const placed = layout?.content.map(({ lead }) => lead) ?? [];
  return {
    ...read,
    study: { electrodes: [...placed, ...(transfer?.content.leadNames ?? [])], undo, badLeads },
  };
}

function* readAndMark(job: SubjectJob): Steps<Marked> {
  const hashes = new Map<string, string>();
  const noteHash = (path: string, bytes: Uint8Array): unknown =>
    hashes.has(path) || hashes.set(path, sha256(bytes));
  const file = observingWholeFiles(noteHash, () => openRecording(job.path, readOptionsOf(job)));
  yield;
  const marked = observingWholeFiles(noteHash, () => inWorkspace(() => measureFile(file, job)));
  marked.outcome.warnings.unshift(...file.warnings.map((text) => withoutFileName(text, job)));
  marked.outcome.inputs = file.files.map((path) => ({
    path,
    sha256: hashes.get(path) ?? sha256OfFile(path),
  }));
  return marked;
}

/** Never throws: whatever goes wrong with one recording excludes that subject and no other. */
export function* measuring(job: SubjectJob): Steps<Measurement> {
  try {
    const { outcome, detail, input, known } = yield* readAndMark(job);
    if (!input) return { outcome, detail };
    yield;
    const measures = Object.assign(measureBeat(input), known);
    yield;
    const name = job.read.displayName ?? job.path;
    outcome.measures = Object.assign(
      measures,
      withOwnValues(beatValues(input), job.ownMeasures, input, name),
    );
    return { outcome, detail: { measures, ...detail } };
  } catch (error) {
    if (error instanceof FatalMeasure) return { outcome: { ...excluded(""), fatal: error.fault } };
    if (error instanceof RepolarError) return { outcome: excluded(error.message) };
    const code = systemErrorCode(error);
    const reason = code
      ? `it cannot be read (${code}). Check the file and its permissions.`
      : `repolar failed on this recording (${String(error)}). This is a fault in repolar; please report it.`;
    return { outcome: excluded(`${job.read.displayName}: ${reason}`) };
  }
}

export const measureSubject = (job: SubjectJob): Measurement => resultsOf([measuring(job)])[0];
