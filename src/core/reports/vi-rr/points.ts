import type { MeasuredSubject } from "../../cohort/subject.js";
import type { VulnerabilityIndices } from "../../indices/vulnerability/index.js";
import type { Random } from "../../random.js";
import type { Diagnostic } from "../../stats/index.js";
import type { IndexName } from "./jackknife.js";

export interface ViRrPoint {
  id: string;
  /** The role in a study that names its controls, otherwise the sex. */
  group?: string;
  rrMs: number;
  viMin: number;
  viMean: number;
}

export type InfluencePoint = Pick<Diagnostic, "fitted" | "residual" | "cooksDistance"> &
  Pick<ViRrPoint, "id" | "group" | "rrMs">;

/** What the figures draw of single subjects. */
export interface ViRrPoints {
  /** A seeded draw where there are too many to draw. */
  points: ViRrPoint[];
  /** Of the drawn subjects and the most influential ones, from the largest Cook's distance down. */
  influence: Record<IndexName, InfluencePoint[]>;
}

const mostPoints = 1500;
const alwaysShown = 20;

export function choosePoints(
  rows: (MeasuredSubject & VulnerabilityIndices)[],
  diagnostics: Record<IndexName, Diagnostic[]>,
  { hasControls, random }: { hasControls: boolean; random: Random },
): ViRrPoints {
  const all = rows.map(({ id, sex, isControl, rrMs, viMin, viMean }): ViRrPoint | undefined => {
    if (rrMs === undefined || viMin === undefined || viMean === undefined) return undefined;
    const role = isControl ? "control" : "patient";
    return { id, group: hasControls ? role : sex, rrMs, viMin, viMean };
  });
  const present = all.filter((point) => point !== undefined);
  const drawn = new Set(
    present.length > mostPoints ? random.shuffled(present).slice(0, mostPoints) : present,
  );
  const influenceOf = (index: IndexName): InfluencePoint[] =>
    diagnostics[index]
      .toSorted((a, b) => (b.cooksDistance ?? 0) - (a.cooksDistance ?? 0))
      .flatMap(({ index: at, fitted, residual, cooksDistance }, rank) => {
        const point = all[at];
        if (!point || (rank >= alwaysShown && !drawn.has(point))) return [];
        return { id: point.id, group: point.group, rrMs: point.rrMs, fitted, residual, cooksDistance };
      });
  return { points: [...drawn], influence: { viMin: influenceOf("viMin"), viMean: influenceOf("viMean") } };
}
