/** Chooses the workers that share the reports with this thread. */
import { availableParallelism } from "node:os";
import type { Pool } from "./pool.js";

/** Runs `helpWithReports` in a worker. */
export type ReportHelper = (share: unknown) => Promise<unknown>;

/** A smaller study's reports are done before a worker could join in. A larger one's copies would take much memory. */
const sharedSubjects = { least: 1000, most: 10_000 };
/** No more than this, since the longest job then sets the time. */
const mostHelpers = 5;

/** The workers load the reports' code at once, while this thread is still at other work. */
export function enlistReportHelpers(
  pool: Pool,
  subjectCount: number,
  cores = availableParallelism(),
): ReportHelper[] {
  if (subjectCount < sharedSubjects.least || subjectCount > sharedSubjects.most) return [];
  // The reports' code runs only once, and a thread on the last core would just hold up Node's compiler.
  const spare = Math.min(pool.threads - 1, cores - 2);
  return Array.from({ length: Math.max(0, Math.min(spare, mostHelpers)) }, () => {
    // A fault here comes again with the work itself, and is reported then.
    pool.run("prepareReports").catch(() => undefined);
    return (share) => pool.run("helpWithReports", share);
  });
}
