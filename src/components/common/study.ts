import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { SubjectDetail } from "../../core/cohort/subject-detail.js";
import type { Cohort, Covariates, ResultRow } from "../../core/cohort/subject.js";
import type { Report } from "../../core/reports/finding.js";

/** A study's results, as a page sees them. Whatever is large is fetched on first use. */
export interface Study {
  info: StudyInfo;
  /** The rows of results.csv with the published covariates; none when the site publishes no subjects. */
  subjects: (ResultRow & Covariates)[];
  /** A report of the study's declared analysis, by the name of its page. */
  report<T extends Report = Report>(name: string): Promise<T>;
  /** Every subject's maps and measures, for recomputing a report. */
  cohort(): Promise<Cohort | undefined>;
  /** Absent for an unknown id and for a subject of whom nothing was measured. */
  detail(id: string): Promise<SubjectDetail | undefined>;
  /** Any other data file of the site, by its name under data/. */
  load<T>(name: string): Promise<T>;
  /** The address of a file under data/, such as a worker's script. */
  url(name: string): string;
}
