import type { PointSet } from "../maps/map-types.js";
import type { MeasureInfo } from "../measures/measure.js";
import type { Flag } from "../signal/beat-types.js";
import type { AnalysisSettings } from "../settings.js";
import type { Repeats } from "./people.js";

/** What was flagged, left out and corrected. All but `excluded` count included subjects, and hold no zeros. */
export interface Screening {
  /** How many subjects `analysis.exclude` left out. */
  excluded: number;
  flagged: { flag: Flag; subjects: number; controls: number }[];
  /** Each fault of wiring that was undone in review, in words. */
  undone: { fault: string; subjects: number }[];
  /** Each high-pass filter above 0.05 Hz, in words. */
  filters: { filter: string; subjects: number }[];
  /** What the electrodes of the reports' subjects are against, in words if it is known. Empty for the 12-lead ECG. */
  references: { reference?: string; subjects: number }[];
}

/** What every page knows of its study. */
export interface StudyInfo {
  title: string;
  description?: string;
  /** The source and licence of the data, as the study file gives them. */
  credit?: string;
  synthetic: boolean;
  settings: AnalysisSettings;
  /** The point set of the reports: the one that most included subjects share. */
  pointSet?: PointSet;
  /** Included subjects on other point sets, which the reports leave out. */
  otherPointSets: { key: string; subjects: number }[];
  hasControls: boolean;
  /** Present if the study has `subjects.person`. */
  repeats?: Repeats;
  /** In the order of results.csv, each with the number of subjects who have a value. */
  measures: (MeasureInfo & { subjects: number })[];
  screening: Screening;
  /** The published covariates. */
  covariates: string[];
  /** False when the site holds no per-subject data. */
  publishesSubjects: boolean;
  /** Faults of the study as a whole that did not stop the analysis. */
  warnings: string[];
}
