/** The results of the built-in analysis modules, for the code that reads them. */
import type acmSex from "../../reports/acm-sex.js";
import type overview from "../../reports/overview.js";
import type vIndex from "../../reports/v-index.js";
import type viAge from "../../reports/vi-age.js";
import type viRr from "../../reports/vi-rr.js";
import type { CommonWarning } from "../cohort/warnings.js";
import type { Report } from "./finding.js";
import type { Published } from "./run.js";

type ResultOf<Module extends (input: never) => object> = Published<ReturnType<Module>> &
  Pick<Report, "findings">;

/** A whole report, or the short one of the check in the good, unflagged recordings. */
export type ViRrResult = ResultOf<typeof viRr>;
export type AcmSexResult = ResultOf<typeof acmSex>;

export type ViRrReport = Exclude<ViRrResult, { isCheck: true }>;
export type ViAgeReport = ResultOf<typeof viAge>;
export type AcmSexReport = Exclude<AcmSexResult, { isCheck: true }>;
export type VIndexReport = ResultOf<typeof vIndex>;

/** How the included subjects were processed, as counts of subjects. */
export interface Processing {
  recordings: number;
  singleBeats: number;
  pqBaseline: number;
  noBaseline: number;
  rebuiltLeads: number;
  givenRr: number;
  transferMatrix: boolean;
}

/** What only the build knows, and adds to the overview's own analysis. */
export interface BuildFacts {
  /** Of the subject table, before any were selected. */
  tableRows: number;
  processing: Processing;
  /** The statistical methods behind the findings. */
  methods: string[];
  warnings: CommonWarning[];
  downloads: string[];
}

export type OverviewReport = ResultOf<typeof overview> & BuildFacts;
