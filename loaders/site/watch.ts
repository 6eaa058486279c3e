/** Notices changes by asking, not by file-system events: those fail on network drives and run out on archives. */
import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Analysis } from "../analysis/analyse.js";
import { ownReportName } from "../analysis/report-modules.js";
import { isFolder } from "../files.js";
import { ownMeasureFiles } from "../measures/index.js";
import { ownPageFiles, studyPath } from "../study/paths.js";
import type { StudyFile } from "../study/study.js";

const shortestPauseMs = 150;

/** Text that differs whenever one of these files is changed, made or removed. */
export function stateOf(paths: string[]): string {
  return paths
    .map((path) => {
      try {
        const status = statSync(path, { throwIfNoEntry: false });
        return status && `${status.size} ${status.mtimeMs} ${status.ctimeMs}`;
      } catch {
        return "unreadable";
      }
    })
    .join();
}

/** Runs a check again and again, spending at most a tenth of the time on it. */
export async function repeat(check: () => Promise<void> | undefined): Promise<never> {
  for (;;) {
    const startedAt = performance.now();
    const work = check();
    const checkMs = performance.now() - startedAt;
    await work;
    await sleep(Math.max(shortestPauseMs, work ? 0 : 10 * checkMs));
  }
}

function filesIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [folder];
}

/** The files that a study file names, and the usual ones beside it. */
export function namedFiles({ folder, file, keys }: StudyFile): string[] {
  const { subjects, recordings, maps, simulation } = keys;
  const names = [
    "study.yaml",
    "subjects.csv",
    "subjects.tsv",
    "subjects.xlsx",
    "maps.csv",
    subjects.file,
    recordings.layout,
    recordings.transfer,
    maps?.file,
  ];
  const paths = names.flatMap((name) => (name ? [studyPath(folder, name).path] : []));
  return [
    ...paths,
    ...(file ? [file.path] : []),
    ...ownMeasureFiles(folder),
    ...ownPageFiles(folder).flatMap((name) => (ownReportName(name) ? join(folder, "pages", name) : [])),
    ...(simulation ? filesIn(studyPath(folder, simulation).path) : []),
  ];
}

/** The subjects' files. For a recording that failed, the mend may be to any file beside it. */
export function subjectFiles({ study, store }: Analysis): string[] {
  const paths = new Set<string>();
  const troubledFolders = new Set<string>();
  study.subjects.forEach(({ recording, layout }, row) => {
    if (layout) paths.add(layout.path);
    const inputs = store.inputsOf(row);
    for (const { path } of inputs) paths.add(path);
    if (recording && inputs.length === 0) {
      troubledFolders.add(dirname(recording.path));
      paths
        .add(recording.path)
        .add(`${recording.path}.hea`)
        .add(`${recording.path.replace(/\.hea$/, "")}.dat`);
    }
  });
  const neighbours = [...troubledFolders]
    .flatMap(filesIn)
    .filter((path) => !path.startsWith(study.reviewPath) && !isFolder(path));
  return [...paths, ...neighbours];
}
