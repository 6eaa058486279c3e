/** The reports on several threads. Each takes the next job that no other has taken, until none is left. */
import { setImmediate } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import type { Report } from "../../src/core/reports/finding.js";
import type { ReportSource } from "../../src/core/reports/run.js";
import type { Pool } from "./pool.js";
import type { ReportModule } from "./report-modules.js";
import { assembleReports, reportJobNames, runReportJob, type JobResults } from "./reports.js";

export { prepareReports } from "./reports.js";

interface Board {
  names: string[];
  own: ReportModule[];
  /** How many of the jobs have been taken. */
  taken: Int32Array;
}

/** A smaller study's reports are done before a worker could join in. A larger one's copies would take much memory. */
const sharedSubjects = { least: 1000, most: 10_000 };
/** No more than this, since the longest job then sets the time. */
const mostHelpers = 5;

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

export async function computeReports(
  source: ReportSource,
  own: ReportModule[],
  options: { synthetic: boolean },
  pool: Pool,
): Promise<Record<string, Report>> {
  const all = reportJobNames(own);
  const newBoard = (names: string[]): Board => ({
    names,
    own,
    taken: new Int32Array(new SharedArrayBuffer(4)),
  });
  // A study's own modules stay on this thread, which can report their faults.
  const [ownBoard, board] = [newBoard(all.slice(0, own.length)), newBoard(all.slice(own.length))];
  const { length } = source.selected ?? source.rows;
  const helpers =
    length >= sharedSubjects.least && length <= sharedSubjects.most
      ? Math.min(pool.workersReady(), mostHelpers)
      : 0;
  const copy = helpers > 0 ? serialize(source) : undefined;
  const shares = Array.from({ length: helpers }, () =>
    pool.run<JobResults>("helpWithReports", { board, source: copy }),
  );
  const allShares = Promise.all(shares);
  // If this thread fails first, the workers are stopped, which is no further fault.
  allShares.catch(() => undefined);
  // The tasks leave this thread at the next turn.
  await setImmediate();
  const results = { ...(await takeJobs(ownBoard, source)), ...(await takeJobs(board, source)) };
  if (all.some((name) => !(name in results))) Object.assign(results, ...(await allShares));
  return assembleReports(results, source, own, options);
}
