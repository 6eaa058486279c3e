import type { AnalysisSettings } from "../../settings.js";
import type { Cohort } from "../../cohort/subject.js";
import { unavailable } from "../../result.js";
import { list } from "../../text.js";
import { inSoundAlone, type Finding, type WordedReport } from "../finding.js";
import type { AcmSexResult, ViAgeReport, ViRrResult } from "../shapes.js";
import { acmSexSection } from "./autocorrelation.js";
import type { Paper, PrintedPapers } from "./printed.js";
import type { Context, Section } from "./section.js";
import { summariseSound, withSoundVerdict, type SoundCounts } from "./sound-verdicts.js";
import { judgeClaim, type JudgedClaim, type Level, type Verdict } from "./verdicts.js";
import { correlationMargin, describeSizeEffect, viAgeSection, viRrSection } from "./vulnerability.js";

export type PaperKey = "vi-rr" | "vi-age" | "acm-sex";

interface Analyses {
  "vi-rr": ViRrResult;
  "vi-age": ViAgeReport;
  "acm-sex": AcmSexResult;
}

/** The built-in analyses of the three papers, on a study's controls. */
export interface PageReports extends Analyses {
  /** The same in the good, unflagged recordings among them. Absent where recordings have no grades. */
  sound?: SoundCounts & Partial<Analyses>;
  /** The controls, and the number of subjects with the patients. */
  cohort: Cohort;
  subjectCount: number;
  /** The pages on which the study has replaced the built-in analysis. */
  edited: PaperKey[];
  /** The tests that those pages do not show. */
  findings: Finding[];
}

export interface PaperComparison extends Pick<Section, "differences" | "checks"> {
  topic: string;
  citation: string;
  population: string;
  claims: JudgedClaim[];
  levels: Level[];
  /** The count of verdicts on its claims, as a sentence. */
  tally: string;
}

export interface PapersReport extends WordedReport {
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
  return `this ${synthetic ? "synthetic " : ""}cohort ${list(parts)}`;
}

function tallyOf(topic: string, claims: JudgedClaim[], synthetic: boolean): string {
  if (isUntested(claims)) return `The paper on ${topic} cannot be tested here: ${claims[0].because}.`;
  return `Of ${claims.length} findings in the paper on ${topic}, ${countVerdicts(claims, synthetic)}.`;
}

function summaryOf(
  papers: PaperComparison[],
  hasPatients: boolean,
  hasOtherLeads: boolean,
  sound?: SoundCounts,
): string[] {
  const claims = papers.flatMap((paper) => paper.claims);
  if (isUntested(claims)) return papers.map(({ tally }) => tally);
  return [
    `Of the papers' ${claims.length} findings, ${countVerdicts(claims, false)}${hasPatients ? ", judged by its controls alone" : ""}.`,
    ...summariseSound(claims, sound),
    ...(hasOtherLeads
      ? [
          "This study's leads differ from those of the papers, so only directions and effects without a unit are compared.",
        ]
      : []),
  ];
}

/** Sets each printed finding beside this study's. */
export function papersReport(
  printed: PrintedPapers,
  reports: PageReports,
  settings: AnalysisSettings,
  { synthetic }: { synthetic: boolean },
): PapersReport {
  const { cohort, subjectCount, edited } = reports;
  const context = { cohort, settings };
  const hasPatients = cohort.subjects.length < subjectCount;
  const controlsAlone = `The paper studied healthy people, so only the controls (${cohort.subjects.length} of ${subjectCount} subjects) are compared with it. On its own page, the subset “role: control” gives these figures.`;
  const builtInAlone =
    "This study has changed the analysis on the paper's own page. The figures here come from the built-in analysis, which follows the paper.";
  const findings: Finding[] = [...reports.findings];
  function compare<Key extends PaperKey, Printed extends Paper>(
    key: Key,
    topic: string,
    paper: Printed,
    sectionOf: (paper: Printed, report: Analyses[Key], context: Context) => Section,
  ): PaperComparison {
    const { findings: own, ...section } = sectionOf(paper, reports[key], context);
    const repeated: Partial<Analyses>[Key] = reports.sound?.[key];
    const alone = repeated ? sectionOf(paper, repeated as Analyses[Key], context).claims : [];
    const claims = section.claims.map((claim, at) => withSoundVerdict(judgeClaim(claim), alone[at]));
    for (const { key: name, label, result } of alone) {
      if ("method" in result)
        findings.push(inSoundAlone({ id: `papers/${key}/${name}`, question: label, result }));
    }
    for (const { key: name, label, recomputed } of claims) {
      const question = `${label}, from the printed figures of the paper on ${topic}`;
      if (recomputed)
        findings.push({ id: `papers/${key}/${name}/printed`, question, result: recomputed.result });
    }
    findings.push(...own);
    const citation = `${paper.authors}${paper.year ? ` (${paper.year})` : ""}. ${paper.title}.`;
    return {
      ...section,
      differences: [
        ...(hasPatients ? [controlsAlone] : []),
        ...(edited.includes(key) ? [builtInAlone] : []),
        ...section.differences,
      ],
      topic,
      citation,
      population: paper.population,
      claims,
      tally: tallyOf(topic, claims, synthetic),
    };
  }
  const papers = {
    "vi-rr": compare("vi-rr", "VI and RR", printed.viRr, viRrSection),
    "vi-age": compare("vi-age", "VI and age", printed.viAge, viAgeSection),
    "acm-sex": compare("acm-sex", "ACMs and sex", printed.acmSex, acmSexSection),
  };
  const hasOtherLeads = subjectCount > 0 && cohort.pointSet.kind !== "grid";
  const claims = Object.values(papers).flatMap((paper) => paper.claims);
  const summary = synthetic
    ? ["The cohort is synthetic, so it is no evidence for or against any of the papers."]
    : [
        ...summaryOf(Object.values(papers), hasPatients, hasOtherLeads, reports.sound),
        ...describeSizeEffect(reports["vi-rr"]),
      ];
  return {
    ...(isUntested(claims) ? unavailable(claims[0].because) : { ok: true }),
    findings,
    summary,
    synthetic,
    hasOtherLeads,
    margins: { sd: settings.equivalenceMarginSd, r: correlationMargin },
    papers,
  };
}
