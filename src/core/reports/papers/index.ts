import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort } from "../../cohort/subject.js";
import type { Finding, Report } from "../finding.js";
import { acmSexSection } from "./autocorrelation.js";
import { controlsAlone, type PageReports } from "./controls.js";
import type { Paper, PrintedPapers } from "./printed.js";
import type { Section } from "./section.js";
import { judgeClaim, type JudgedClaim, type Level, type Verdict } from "./verdicts.js";
import { correlationMargin, viAgeSection, viRrSection } from "./vulnerability.js";

export type PaperKey = "vi-rr" | "vi-age" | "acm-sex";

export interface PaperComparison extends Pick<Section, "differences" | "checks"> {
  topic: string;
  citation: string;
  population: string;
  claims: JudgedClaim[];
  levels: Level[];
  /** The count of verdicts on its claims, as a sentence. */
  tally: string;
}

export interface PapersReport extends Report {
  synthetic: boolean;
  /** Whether this study's maps lie on other points than the papers' grid. */
  hasOtherLeads: boolean;
  margins: { sd: number; r: number };
  papers: Record<PaperKey, PaperComparison>;
}

/** Made-up subjects can neither support nor contradict a paper, so their verdicts speak only of likeness. */
export function verdictWord(verdict: Verdict, synthetic: boolean): string {
  if (!synthetic) return verdict;
  return verdict === "agrees" ? "alike" : verdict === "disagrees" ? "unlike" : verdict;
}

const isUntested = (claims: JudgedClaim[]): boolean =>
  claims.every(({ verdict }) => verdict === "not tested");

function countVerdicts(claims: JudgedClaim[], synthetic: boolean): string {
  const phrases: [Verdict, string][] = [
    ["agrees", synthetic ? "looks alike in" : "agrees with"],
    ["disagrees", synthetic ? "looks unlike in" : "disagrees with"],
    ["inconclusive", "is inconclusive on"],
    ["not tested", "cannot test"],
  ];
  const parts = phrases.flatMap(([verdict, phrase]) => {
    const count = claims.filter((claim) => claim.verdict === verdict).length;
    return count > 0 ? `${phrase} ${count}` : [];
  });
  return `this ${synthetic ? "synthetic " : ""}cohort ${new Intl.ListFormat("en-GB").format(parts)}`;
}

function tallyOf(topic: string, claims: JudgedClaim[], synthetic: boolean): string {
  if (isUntested(claims)) return `The paper on ${topic} cannot be tested here: ${claims[0].because}.`;
  return `Of ${claims.length} findings in the paper on ${topic}, ${countVerdicts(claims, synthetic)}.`;
}

function summaryOf(papers: PaperComparison[], hasPatients: boolean, hasOtherLeads: boolean): string[] {
  const claims = papers.flatMap((paper) => paper.claims);
  if (isUntested(claims)) return papers.map(({ tally }) => tally);
  return [
    `Of the papers' ${claims.length} findings, ${countVerdicts(claims, false)}${hasPatients ? ", judged by its controls alone" : ""}.`,
    ...(hasOtherLeads
      ? ["Its leads differ from the papers', so only directions and unit-free effects are compared."]
      : []),
  ];
}

/**
 * Sets each printed finding beside this study's. It takes the reports of the three papers' own pages, so that
 * its numbers are theirs; where they take in patients, it repeats them on the controls.
 */
export function papersReport(
  printed: PrintedPapers,
  cohort: Cohort,
  settings: AnalysisSettings,
  pages: PageReports,
  { synthetic }: { synthetic: boolean },
): PapersReport {
  const reports = controlsAlone(cohort, settings, pages);
  const context = { cohort: reports.cohort, settings };
  const findings: Finding[] = [...reports.findings];
  function compare(
    key: PaperKey,
    topic: string,
    paper: Paper,
    { findings: own, ...section }: Section,
  ): PaperComparison {
    const claims = section.claims.map(judgeClaim);
    for (const { key: name, label, recomputed } of claims) {
      const question = `${label}, from the printed figures of the paper on ${topic}`;
      if (recomputed)
        findings.push({ id: `papers/${key}/${name}/printed`, question, result: recomputed.result });
    }
    findings.push(...own);
    const citation = `${paper.authors}${paper.year ? ` (${paper.year})` : ""}. ${paper.title}.`;
    return {
      ...section,
      differences: [...reports.notes, ...section.differences],
      topic,
      citation,
      population: paper.population,
      claims,
      tally: tallyOf(topic, claims, synthetic),
    };
  }
  const papers = {
    "vi-rr": compare("vi-rr", "VI and RR", printed.viRr, viRrSection(printed.viRr, reports.viRr, context)),
    "vi-age": compare(
      "vi-age",
      "VI and age",
      printed.viAge,
      viAgeSection(printed.viAge, reports.viAge, context),
    ),
    "acm-sex": compare(
      "acm-sex",
      "ACMs and sex",
      printed.acmSex,
      acmSexSection(printed.acmSex, reports.acmSex, context),
    ),
  };
  const hasOtherLeads = cohort.subjects.length > 0 && cohort.pointSet.kind !== "grid";
  const summary = synthetic
    ? ["The cohort is synthetic, so it is no evidence for or against any of the papers."]
    : summaryOf(Object.values(papers), reports.notes.length > 0, hasOtherLeads);
  return {
    findings,
    summary,
    synthetic,
    hasOtherLeads,
    margins: { sd: settings.equivalenceMarginSd, r: correlationMargin },
    papers,
  };
}
