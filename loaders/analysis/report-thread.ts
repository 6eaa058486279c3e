/** The reports on several threads. Each takes the next job that no other has taken, until none is left. */
import { setImmediate } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import type { Report } from "../../src/core/reports/finding.js";
import type { ReportSource } from "../../src/core/reports/run.js";
import { soundTest } from "../../src/core/reports/sound.js";
import { compareAllPairs } from "./all-pairs.js";
import type { ReportHelper } from "./report-helpers.js";
import type { ReportModule } from "./report-modules.js";
import { assembleReports, reportJobNames, runReportJob, type JobResults } from "./reports.js";

export { prepareReports } from "./reports.js";

interface Board {
  names: string[];
  own: ReportModule[];
  /** How many of the jobs have been taken. */
  taken: Int32Array;
}

async function takeJobs({ names, own, taken }: Board, source: ReportSource): Promise<JobResults> {
  const results: JobResults = {};
  for (let job; (job = Atomics.add(taken, 0, 1)) < names.length;)
    results[names[job]] = await runReportJob(names[job], source, own);
  return results;
}

export function helpWithReports({
  board,
  source,
}: {
  board: Board;
  source: Uint8Array;
}): Promise<JobResults> {
  return takeJobs(board, deserialize(Buffer.from(source)));
}

/** The reports' only work that grows with the square of the subjects is done once, on all threads. */
async function withSoundIndices(source: ReportSource, threads: number): Promise<ReportSource> {
  const isSound = soundTest(source);
  if (!isSound || source.rows.every(isSound)) return source;
  const subjects = source.cohort.subjects.filter((_, at) => isSound(source.rows[at]));
  const { alpha } = source.settings;
  return { ...source, soundIndices: await compareAllPairs(subjects, { alpha, threads }) };
}

export async function computeReports(
  study: ReportSource,
  own: ReportModule[],
  {
    synthetic,
    threads = 1,
    helpers = [],
  }: { synthetic: boolean; threads?: number; helpers?: ReportHelper[] },
): Promise<Record<string, Report>> {
  const source = await withSoundIndices(study, threads);
  const all = reportJobNames(own);
  const newBoard = (names: string[]): Board => ({
    names,
    own,
    taken: new Int32Array(new SharedArrayBuffer(4)),
  });
  // A study's own modules stay on this thread, which can report their faults.
  const [ownBoard, board] = [newBoard(all.slice(0, own.length)), newBoard(all.slice(own.length))];
  const copy = helpers.length > 0 ? serialize(source) : undefined;
  const shares = helpers.map((help) => help({ board, source: copy }) as Promise<JobResults>);
  const allShares = Promise.all(shares);
  // If this thread fails first, the workers are stopped, which is no further fault.
  allShares.catch(() => undefined);
  // The tasks leave this thread at the next turn.
  await setImmediate();
  const results = { ...(await takeJobs(ownBoard, source)), ...(await takeJobs(board, source)) };
  if (all.some((name) => !(name in results))) Object.assign(results, ...(await allShares));
  return assembleReports(results, source, own, { synthetic });
}
