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

type Checked = { ok?: boolean; reason?: string; main?: string[]; tests?: object };

const known = new WeakMap<ReportSource, ReportSource>();

/** Tells the good, unflagged recordings of a study. Ready-made maps have a grade only where a flag has lowered it. */
export function soundTest({ rows, measures }: ReportSource): ((row: SubjectRow) => boolean) | undefined {
  if (rows.every(({ quality }) => quality === undefined)) return undefined;
  const flags = measures.find(({ name }) => name === "flags")?.column ?? "";
  return (row) => (row.quality ?? "good") === "good" && !row[flags];
}

/** The study with its good, unflagged recordings alone, who are then the only controls. */
function soundSource(source: ReportSource): ReportSource | undefined {
  const isSound = soundTest(source);
  if (!isSound) return undefined;
  if (!known.has(source)) known.set(source, source.rows.every(isSound) ? source : restrict(source, isSound));
  return known.get(source);
}

/** `run` gives the main tests of a source, or the reason for none. */
export function checkSound(
  source: ReportSource,
  run: (sound: ReportSource) => Pick<SoundCheck, "tests" | "reason">,
): SoundCheck | undefined {
  const sound = soundSource(source);
  if (!sound) return undefined;
  const counts = { subjects: sound.rows.length, others: source.rows.length - sound.rows.length };
  return { ...counts, ...(counts.others > 0 ? run(sound) : { tests: {} }) };
}

const repeated = new WeakMap<SoundCheck, object>();

/** The whole report in the good, unflagged recordings, if `runChecked` had to make one. */
export const soundReportOf = ({ sound }: { sound?: SoundCheck }): object | undefined =>
  sound && repeated.get(sound);

/** Runs a module, and runs it again for the tests that it lists under `main`. */
export function runChecked(analyse: Analyse, source: ReportSource): object {
  const report = runReport(analyse, source) as Checked;
  const { ok, main = [] } = report;
  if (!ok || main.length === 0) return report;
  let again: Checked | undefined;
  const sound = checkSound(source, (alone) => {
    again = runReport(analyse, alone) as Checked;
    const { reason, tests } = again;
    const found = main.map((path) => [path, testAt(tests, path)]).filter(([, result]) => result);
    return { reason, tests: Object.fromEntries(found) };
  });
  if (sound && again) repeated.set(sound, again);
  return { ...report, sound };
}
