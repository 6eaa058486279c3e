import type { AnalysisSettings } from "../../cohort/settings.js";
import type { Cohort } from "../../cohort/subject.js";
import { vulnerabilityIndices, type VulnerabilityIndices } from "../../indices/vulnerability/index.js";
import { createRandom } from "../../random.js";
import { unavailable, type Result } from "../../result.js";
import { summarise, type Summary } from "../../stats/index.js";
import type { Report } from "../finding.js";
import { chooseAdjusters, fitIndex, heartRateOf, type IndexFits } from "./fits.js";
import { jackknifeSample } from "./jackknife.js";
import { choosePoints, type ViRrPoints } from "./points.js";
import {
  countOf,
  describeLostTrend,
  describeRoles,
  describeTrend,
  indexLabels,
  indexNames,
  listFindings,
} from "./wording.js";

export interface ViRrAnalysis {
  /** The subjects with both an index and an RR interval. */
  n: number;
  rrMs: Result<Summary>;
  heartRateBpm: Result<Summary>;
  viMin: IndexFits;
  viMean: IndexFits;
  /** Of "sex" (male 1, female 0), "age" and "role" (patient 1, control 0). */
  adjustedFor: string[];
  /** Why any of them is left out, a clause each. */
  notAdjustedFor: string[];
}

export interface ViRrReport extends Report {
  alpha: AnalysisSettings["alpha"];
  /** Who is analysed and who serves as a control. */
  roles: string;
  /** Who is left out, and what else a reader must know, a sentence each. */
  notes: string[];
  analysis: Result<ViRrAnalysis>;
  perSubject?: ViRrPoints;
}

const fewestSubjects = 4;

/** Indices this far under the cohort's mean VI_mean come from the same maps twice. */
const copyShare = 1e-6;

function lackOf({ subjects }: Cohort, analysed: number): string | undefined {
  if (subjects.length === 0) return "there is no subject with maps";
  if (!subjects.some(({ isControl }) => isControl)) return "no subject is a control";
  if (!subjects.some(({ rrMs }) => rrMs !== undefined)) {
    return "no subject has an RR interval, which single beats and ready-made maps take from a column rr_ms";
  }
  if (analysed >= fewestSubjects) {
    const intervals = new Set(subjects.flatMap(({ rrMs }) => rrMs ?? []));
    return intervals.size > 1 ? undefined : "every subject has the same RR interval";
  }
  return `it needs ${fewestSubjects} subjects with an RR interval and an acceptable control, and has ${analysed}`;
}

/**
 * The vulnerability index against the RR interval (Martinka and Kozlíková 2007), with intervals that allow for
 * shared controls. `indices` must be those of this cohort under `settings.alpha`.
 */
export function viRrReport(
  cohort: Cohort,
  settings: AnalysisSettings,
  indices: VulnerabilityIndices[] = vulnerabilityIndices(cohort.subjects, { alpha: settings.alpha }),
): ViRrReport {
  const { subjects, hasControls } = cohort;
  const rows = subjects.map((subject, at) => ({ ...subject, ...indices[at] }));
  const scored = rows.filter(({ acceptable }) => acceptable > 0);
  const analysed = scored.filter(({ rrMs }) => rrMs !== undefined);
  const typical = summarise(scored.map(({ viMean }) => viMean));
  const copies = analysed.filter(({ viMin = 0 }) => typical.ok && viMin <= copyShare * typical.mean);
  const remarks: [number, string][] = [
    [rows.length - scored.length, "Left out for having no acceptable control"],
    [scored.length - analysed.length, "Left out for having no RR interval"],
    [
      copies.length,
      "Matched exactly by a control, so that VI_min is zero, as when a recording is listed twice",
    ],
  ];
  const notes = remarks.flatMap(([count, what]) =>
    count > 0 ? `${what}: ${countOf(count, "subject")}.` : [],
  );
  const shared = { alpha: settings.alpha, roles: describeRoles(cohort), notes };
  const lack = lackOf(cohort, analysed.length);
  if (lack) {
    return {
      ...shared,
      findings: [],
      summary: [`The index cannot be set against RR: ${lack}.`],
      analysis: unavailable(lack),
    };
  }

  const random = createRandom(settings.seed);
  const sample = jackknifeSample(subjects, { rule: settings.alpha, random });
  if (sample.subjects.length < subjects.length) {
    notes.push(
      `The fits use all subjects; how much shared controls widen their intervals is measured on a seeded draw of ${sample.subjects.length}.`,
    );
  }
  const { model: adjusters, leftOut } = chooseAdjusters(analysed, hasControls);
  const [least, mean] = indexNames.map((index) =>
    fitIndex(
      cohort,
      indices.map((own) => own[index]),
      { index, adjusters, sample },
    ),
  );
  const analysis: ViRrAnalysis = {
    n: analysed.length,
    rrMs: summarise(analysed.map(({ rrMs }) => rrMs)),
    heartRateBpm: summarise(analysed.map(heartRateOf)),
    viMin: least.fits,
    viMean: mean.fits,
    adjustedFor: Object.keys(adjusters),
    notAdjustedFor: leftOut,
  };
  const among = subjects.every(({ isControl }) => isControl) ? "" : "In controls and patients together, ";
  return {
    ...shared,
    findings: [...listFindings("viMin", least.fits), ...listFindings("viMean", mean.fits)],
    summary: [
      ...indexNames.map((index) => `${among}${describeTrend(indexLabels[index], analysis[index].slope)}.`),
      ...indexNames.flatMap((index) =>
        describeLostTrend(indexLabels[index], analysis[index], analysis.adjustedFor),
      ),
    ],
    analysis: { ok: true, ...analysis },
    perSubject: choosePoints(
      rows,
      { viMin: least.diagnostics, viMean: mean.diagnostics },
      { hasControls, random },
    ),
  };
}
