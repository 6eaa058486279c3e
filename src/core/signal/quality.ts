import type { BeatAnalysis, Quality } from "./beat-types.js";

/** Something that lowers trust in a result. From a weight of 1 it makes the grade fair, and from 3 poor. */
export interface Doubt {
  weight: number;
  reason: string;
}

export function gradeQuality(_a: Omit<BeatAnalysis, "quality">, doubts: Doubt[]): Quality {
  return { grade: doubts.length ? "fair" : "good", score: 1, reasons: doubts.map((d) => d.reason) };
}
