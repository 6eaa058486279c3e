import { mean } from "simple-statistics";
import type { Result } from "../../../result.js";
import type { Strategy } from "../ecg/forward-model.js";
import type { CaseResult, Estimate } from "./analysis.js";
import type { CaseName } from "./cases.js";

/** A column of the paper's Table 1. V, B1 and B2 are means over leads, and σφ is a mean over nodes. */
export interface TableRow {
  strategy: Strategy;
  case: CaseName;
  beats: number;
  sigma_phi_ms?: number;
  s_theta_ms?: number;
  v_theory_ms?: number;
  b1_ms2?: number;
  s_theta2_ms2?: number;
  b2_ms2?: number;
  v_estimate_ms?: number;
  v_aligned_ms?: number;
  /** Why a value is absent, or rests on fewer beats. */
  note?: string;
}

export interface LeadRow extends Pick<
  TableRow,
  "strategy" | "case" | "s_theta_ms" | "v_theory_ms" | "b1_ms2" | "b2_ms2" | "v_estimate_ms"
> {
  /** From 1. */
  lead: number;
}

function meanOverLeads(estimate: Result<Estimate>): number | undefined {
  return estimate.ok ? mean(estimate.vMs.flatMap((valueMs) => valueMs ?? [])) : undefined;
}

function noteOn({ beats, theory, perBeat, aligned }: CaseResult): string | undefined {
  const estimates = [["estimate", perBeat] as const, ["aligned estimate", aligned] as const];
  const notes = estimates.flatMap(([name, estimate]) => {
    if (!estimate.ok) return `No ${name}: ${estimate.reason}.`;
    return estimate.beats < beats
      ? `The ${name} rests on the ${estimate.beats} beats that could be fitted.`
      : [];
  });
  if (!theory.ok) notes.unshift(`No theoretical values: ${theory.reason}.`);
  return notes.join(" ") || undefined;
}

export function tableRows(results: CaseResult[]): TableRow[] {
  return results.map((result) => ({
    strategy: result.strategy,
    case: result.case,
    beats: result.beats,
    ...(result.theory.ok && {
      sigma_phi_ms: result.theory.sigmaPhiMs,
      s_theta_ms: result.theory.sThetaMs,
      v_theory_ms: mean(result.theory.vMs),
      b1_ms2: mean(result.theory.b1Ms2),
      s_theta2_ms2: result.theory.sThetaMs ** 2,
      b2_ms2: mean(result.theory.b2Ms2),
    }),
    v_estimate_ms: meanOverLeads(result.perBeat),
    v_aligned_ms: meanOverLeads(result.aligned),
    note: noteOn(result),
  }));
}

export function leadRows(results: CaseResult[], leadCount: number): LeadRow[] {
  return results.flatMap(({ strategy, case: caseName, theory, perBeat }) =>
    Array.from({ length: leadCount }, (_, lead) => ({
      strategy,
      case: caseName,
      lead: lead + 1,
      ...(theory.ok && {
        s_theta_ms: theory.sThetaMs,
        v_theory_ms: theory.vMs[lead],
        b1_ms2: theory.b1Ms2[lead],
        b2_ms2: theory.b2Ms2[lead],
      }),
      v_estimate_ms: perBeat.ok ? (perBeat.vMs[lead] ?? undefined) : undefined,
    })),
  );
}
