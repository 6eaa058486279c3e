import type { AnalysisSettings } from "../../src/core/cohort/settings.js";
import type { Cohort } from "../../src/core/cohort/subject.js";
import type { VulnerabilityIndices } from "../../src/core/indices/vulnerability/index.js";
import { acmSexReport } from "../../src/core/reports/acm-sex/index.js";
import { exploreReport } from "../../src/core/reports/explore/index.js";
import type { Report } from "../../src/core/reports/finding.js";
import { galleryReport } from "../../src/core/reports/gallery/index.js";
import { papersReport } from "../../src/core/reports/papers/index.js";
import { vIndexReport } from "../../src/core/reports/v-index/index.js";
import { viAgeReport } from "../../src/core/reports/vi-age/index.js";
import { viRrReport } from "../../src/core/reports/vi-rr/index.js";
import { readPrintedPapers } from "../papers.js";
import type { Row } from "./result-rows.js";

/** `indices` and `rows` run parallel to the cohort's subjects. */
interface ReportSource {
  cohort: Cohort;
  settings: AnalysisSettings;
  synthetic: boolean;
  indices: VulnerabilityIndices[];
  rows: Row[];
}

/** Every report of a study, by the name of its page. */
export function computeReports({
  cohort,
  settings,
  synthetic,
  indices,
  rows,
}: ReportSource): Record<string, Report> {
  const viRr = viRrReport(cohort, settings, indices);
  const viAge = viAgeReport(cohort, settings);
  const acmSex = acmSexReport(cohort, settings);
  return {
    "vi-rr": viRr,
    "vi-age": viAge,
    "acm-sex": acmSex,
    papers: papersReport(readPrintedPapers(), cohort, settings, { viRr, viAge, acmSex }, { synthetic }),
    "v-index": vIndexReport(cohort, settings, indices),
    gallery: galleryReport(cohort, settings),
    explore: exploreReport(cohort, settings, rows),
  };
}
