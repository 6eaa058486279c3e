import { randomUUID } from "node:crypto";
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { resultColumns } from "../../src/core/cohort/result-columns.js";
import { csvLine } from "../../src/core/csv.js";
import { RepolarError } from "../../src/core/errors.js";
import type { Finding } from "../../src/core/reports/finding.js";
import type { Analysis } from "../analysis/analyse.js";
import { dictionaryCsv } from "./dictionary.js";
import { provenanceOf } from "./provenance.js";

/** The version of findings.json and provenance.json. */
export const resultFormat = 1;

function* resultsCsv({ rows, info }: Analysis): Iterable<string> {
  const columns = resultColumns(info);
  yield csvLine(columns);
  for (const row of rows) yield csvLine(columns.map((column) => row[column]));
}

function withId(id: string, lines: string[]): string {
  const start = csvLine([id, ""]).slice(0, -1);
  return lines.length > 0 ? start + lines.join(start) : "";
}

function* beatsCsv({ rows, store }: Analysis): Iterable<string> {
  yield csvLine(["id", "beat", "qrs_onset_ms", "qrs_offset_ms", "t_offset_ms", "used", "rejection"]);
  for (const [row, { id }] of rows.entries()) yield withId(id, store.beatLinesOf(row));
}

function* mapsCsv({ rows, store }: Analysis): Iterable<string> {
  yield csvLine(["id", "interval", "point", "value_mv_ms"]);
  for (const [row, { id, status }] of rows.entries())
    if (status === "ok") yield withId(id, store.mapLinesOf(row));
}

function* jsonFile({ info }: Analysis, content: () => object): Iterable<string> {
  const heading = { format: resultFormat, title: info.title, synthetic: info.synthetic };
  yield `${JSON.stringify({ ...heading, ...content() }, null, 2)}\n`;
}

export function findingsOf({
  reports,
}: Analysis): ({ id: string; page: string; question: string } & Finding["result"])[] {
  return Object.entries(reports).flatMap(([page, { findings }]) =>
    findings.map(({ id, question, result }) => ({ id, page, question, ...result })),
  );
}

function writeLines(path: string, lines: Iterable<string>): void {
  const descriptor = openSync(path, "w");
  try {
    let pending = "";
    for (const line of lines) {
      pending += line;
      if (pending.length < 1 << 16) continue;
      writeFileSync(descriptor, pending);
      pending = "";
    }
    writeFileSync(descriptor, pending);
  } finally {
    closeSync(descriptor);
  }
}

function assertNoInput(paths: string[], { study, store }: Analysis): void {
  const present = new Map(paths.filter((path) => existsSync(path)).map((path) => [realpathSync(path), path]));
  function check(input?: { path: string }): void {
    const file = input?.path.endsWith(".csv") && present.get(realpathSync(input.path));
    if (!file) return;
    const cause = "the study reads this file, and the results would overwrite it";
    throw new RepolarError({ file, cause, mend: "Give --out another folder." });
  }
  if (present.size === 0) return;
  [study.table, study.maps].forEach(check);
  study.subjects.forEach((_, row) => store.inputsOf(row).forEach(check));
}

/** The lines of each result file, which are made only as they are read. */
export function resultFiles(
  analysis: Analysis,
  { perSubject = true } = {},
): Record<string, Iterable<string>> {
  return {
    ...(perSubject && {
      "results.csv": resultsCsv(analysis),
      "results-dictionary.csv": dictionaryCsv(analysis),
      "beats.csv": beatsCsv(analysis),
      "maps.csv": mapsCsv(analysis),
    }),
    "findings.json": jsonFile(analysis, () => ({ findings: findingsOf(analysis) })),
    "provenance.json": jsonFile(analysis, () => provenanceOf(analysis, { perSubject })),
  };
}

/** Writes the result files into a folder, touching nothing else there. None is replaced until all are written. */
export function writeResultFiles(
  analysis: Analysis,
  folder: string,
  options?: { perSubject: boolean },
): string[] {
  const files = Object.entries(resultFiles(analysis, options));
  const suffix = `.${randomUUID()}.tmp`;
  mkdirSync(folder, { recursive: true });
  assertNoInput(
    files.map(([name]) => join(folder, name)),
    analysis,
  );
  try {
    for (const [name, lines] of files) writeLines(join(folder, name + suffix), lines);
    for (const [name] of files) renameSync(join(folder, name + suffix), join(folder, name));
  } finally {
    for (const [name] of files) rmSync(join(folder, name + suffix), { force: true });
  }
  return files.map(([name]) => name);
}
