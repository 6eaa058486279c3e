/** The papers studied healthy people, so a study's patients take no part in a verdict on them. */
import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort } from "../../cohort/subject.js";
import { acmSexReport, type AcmSexReport } from "../acm-sex/index.js";
import type { Finding } from "../finding.js";
import type { ViAgeReport } from "../vi-age/index.js";
import { viRrReport, type ViRrReport } from "../vi-rr/index.js";

export interface PageReports {
  viRr: ViRrReport;
  viAge: ViAgeReport;
  acmSex: AcmSexReport;
}

interface ControlsAlone extends PageReports {
  cohort: Cohort;
  /** The tests that the papers' own pages do not show. */
  findings: Finding[];
  /** What to tell the reader, if anyone was left out. */
  notes: string[];
}

export function controlsAlone(all: Cohort, settings: AnalysisSettings, reports: PageReports): ControlsAlone {
  const cohort = { ...all, subjects: all.subjects.filter(({ isControl }) => isControl) };
  const controls = cohort.subjects.length;
  if (controls === all.subjects.length) return { ...reports, cohort, findings: [], notes: [] };
  // The age page already leaves patients out, and without controls the RR page says that there are none.
  const viRr = controls > 0 ? viRrReport(cohort, settings) : reports.viRr;
  const acmSex = acmSexReport(cohort, settings);
  return {
    cohort,
    viRr,
    viAge: reports.viAge,
    acmSex: controls > 0 ? acmSex : { ...acmSex, lacks: "No subject is a control." },
    findings: [...viRr.findings, ...acmSex.findings].map(({ id, question, result }) => ({
      id: `papers/controls/${id}`,
      question: `${question}, in the controls alone`,
      result,
    })),
    notes: [
      `The paper studied healthy people, so only the controls (${controls} of ${all.subjects.length} subjects) are compared with it. On its own page, the subset “role: control” gives these figures.`,
    ],
  };
}
