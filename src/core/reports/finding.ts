import type { StatisticalResult } from "../stats/index.js";

/** A test or fit that the site shows. findings.json lists them all. */
export interface Finding {
  /** Stable and unique, such as "vi-rr/vi_min/linear". */
  id: string;
  /** What was asked, as a short phrase: "VI_min against RR, linear fit". */
  question: string;
  result: StatisticalResult;
}

/** What every report holds, beside the plain data behind its own figures. */
export interface Report {
  findings: Finding[];
  /** The main results in a sentence each, or what the study lacks, for the overview. */
  summary: string[];
}
