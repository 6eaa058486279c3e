import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort } from "../../cohort/subject.js";
import type { AcmSexReport } from "../acm-sex/index.js";
import type { Finding, Report } from "../finding.js";
import type { ViAgeReport } from "../vi-age/index.js";
import type { ViRrReport } from "../vi-rr/index.js";
import { acmSexSection } from "./autocorrelation.js";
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

function tallyOf(topic: string, claims: JudgedClaim[], synthetic: boolean): string {
  if (claims.every(({ verdict }) => verdict === "not tested"))
    return `The paper on ${topic} cannot be tested here: ${claims[0].because}.`;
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
  const list = new Intl.ListFormat("en-GB").format(parts);
  return `Of ${claims.length} findings in the paper on ${topic}, this ${synthetic ? "synthetic " : ""}cohort ${list}.`;
}

/**
 * Sets each printed finding beside this study's. It takes the reports of the three papers' own pages, so that
 * its numbers are theirs.
 */
export function papersReport(
  printed: PrintedPapers,
  cohort: Cohort,
  settings: AnalysisSettings,
  reports: { viRr: ViRrReport; viAge: ViAgeReport; acmSex: AcmSexReport },
  { synthetic }: { synthetic: boolean },
): PapersReport {
  const context = { cohort, settings };
  const findings: Finding[] = [];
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
    : [
        ...Object.values(papers).map(({ tally }) => tally),
        ...(hasOtherLeads
          ? ["Its leads differ from the papers', so only directions and unit-free effects are compared."]
          : []),
      ];
  return {
    findings,
    summary,
    synthetic,
    hasOtherLeads,
    margins: { sd: settings.equivalenceMarginSd, r: correlationMargin },
    papers,
  };
}
