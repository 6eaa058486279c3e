/** Whether a report's main findings hold in the good, unflagged recordings alone. */
import type { SubjectRow } from "../cohort/subject.js";
import type { StatisticalResult } from "../stats/index.js";
import { testAt } from "./publish.js";
import { restrict } from "./restrict.js";
import { runReport, type Analyse, type ReportSource } from "./run.js";

export interface SoundCheck {
  /** How many recordings are good and unflagged, and how many are not. */
  subjects: number;
  others: number;
  /** The main tests in those alone, by their paths under `tests`. There are none if nobody is left out. */
  tests: Record<string, StatisticalResult>;
  /** Why the analysis cannot be done in them. */
  reason?: string;
}

/** What the check reads of a module's report. */
export type Checked = { ok?: boolean; reason?: string; main?: string[]; tests?: object; isCheck?: boolean };

const known = new WeakMap<ReportSource, ReportSource>();

/** Tells the good, unflagged recordings of a study. Ready-made maps have a grade only where a flag has lowered it. */
export function soundTest({ rows, measures }: ReportSource): ((row: SubjectRow) => boolean) | undefined {
  if (rows.every(({ quality }) => quality === undefined)) return undefined;
  const flags = measures.find(({ name }) => name === "flags")?.column ?? "";
  return (row) => (row.quality ?? "good") === "good" && !row[flags];
}

/** There are none where recordings have no grades. */
export function soundCounts(source: ReportSource): Pick<SoundCheck, "subjects" | "others"> | undefined {
  const isSound = soundTest(source);
  if (!isSound) return undefined;
  const subjects = source.rows.filter(isSound).length;
  return { subjects, others: source.rows.length - subjects };
}

/** The study with its good, unflagged recordings alone, who are then the only controls. */
export function soundSource(source: ReportSource): ReportSource {
  const sound = known.get(source) ?? restrict(source, soundTest(source), source.soundIndices);
  known.set(source, sound);
  return sound;
}

type Repeated = Pick<SoundCheck, "tests" | "reason">;

function soundCheckOf(source: ReportSource, repeat: () => Repeated): SoundCheck | undefined {
  const counts = soundCounts(source);
  return counts && { ...counts, ...(counts.others > 0 ? repeat() : { tests: {} }) };
}

/** `run` gives the main tests of a source, or the reason for none. */
export const checkSound = (
  source: ReportSource,
  run: (sound: ReportSource) => Repeated,
): SoundCheck | undefined => soundCheckOf(source, () => run(soundSource(source)));

/** A module's second run, on a source that holds the good, unflagged recordings alone. */
export function runAsCheck(analyse: Analyse, sound: ReportSource): Checked {
  const report = runReport(analyse, sound, { isCheck: true }) as Checked;
  const isWhole = !report.isCheck || report.main?.every((path) => testAt(report.tests, path));
  return isWhole ? report : (runReport(analyse, sound) as Checked);
}

/** Adds to a report the tests that it lists under `main`, from its second run. `again` is called only if that is needed. */
export function withSoundCheck(report: Checked, source: ReportSource, again: () => Checked): object {
  const { ok, main = [] } = report;
  if (!ok || main.length === 0) return report;
  const sound = soundCheckOf(source, () => {
    const { reason, tests } = again();
    const found = main.map((path) => [path, testAt(tests, path)]).filter(([, result]) => result);
    return { reason, tests: Object.fromEntries(found) };
  });
  return { ...report, sound };
}

/** Runs a module, and runs it again for the tests that it lists under `main`. */
export function runChecked(analyse: Analyse, source: ReportSource): object {
  return withSoundCheck(runReport(analyse, source) as Checked, source, () =>
    runAsCheck(analyse, soundSource(source)),
  );
}
