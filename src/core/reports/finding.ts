import type { Estimate, StatisticalResult, TestFailure } from "../stats/index.js";
import { questionOf } from "./questions.js";
import type { SoundCheck } from "./sound.js";

/** A test or fit that the site shows. findings.json lists them all. */
export interface Finding {
  /** Stable and unique, such as "vi-rr/vi_min/linear". */
  id: string;
  /** What was asked, as a short phrase: "VI_min against RR, linear fit". */
  question: string;
  /** An estimate that tests nothing, such as a cut-off, has no p. */
  result: (Estimate & { p?: number }) | TestFailure;
}

/** What every report holds, beside the plain data behind its own figures. */
export interface Report {
  /** False, with the reason, if the study cannot fill the report's page. */
  ok?: boolean;
  reason?: string;
  findings: Finding[];
  sound?: SoundCheck;
}

/** The report of a view, which words its own results. */
export interface WordedReport extends Report {
  /** The main results in a sentence each, or what the study lacks, for the overview. */
  summary: string[];
}

const isResult = (value: object): value is StatisticalResult => "ok" in value && "method" in value;

const hyphenated = (key: string): string =>
  key.replace(/(?<=[a-z])[A-Z](?![A-Z])/g, (capital) => `-${capital.toLowerCase()}`);

/** The finding of a test that was repeated in the good, unflagged recordings. */
export const inSoundAlone = ({ id, question, result }: Finding): Finding => ({
  id: id.replace("/", "/unflagged/"),
  question: `${question}, in good, unflagged recordings alone`,
  result,
});

/** Every result under a report's `tests`, named by its path there: `vi_min.heartRate` is "vi_min/heart-rate". */
export function findingsOf(page: string, report: object): Finding[] {
  function under(value: unknown, path: string[]): Finding[] {
    if (typeof value !== "object" || value === null) return [];
    if (!isResult(value)) {
      return Object.entries(value).flatMap(([key, child]) => under(child, [...path, hyphenated(key)]));
    }
    // A band is for drawing, and diagnostics are single subjects' data.
    const entries = Object.entries(value).filter(([key]) => key !== "band" && key !== "diagnostics");
    const result = Object.fromEntries(entries) as StatisticalResult;
    return [{ id: [page, ...path].join("/"), question: questionOf(page, path.join("/"), report), result }];
  }
  const { tests, sound } = report as { tests?: object; sound?: SoundCheck };
  const checks = Object.entries(sound?.tests ?? {}).flatMap(([path, result]) =>
    under(result, path.split(".").map(hyphenated)),
  );
  return [...under(tests, []), ...checks.map(inSoundAlone)];
}
