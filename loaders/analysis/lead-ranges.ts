import type { RecordingSource } from "../../src/core/signal/recording.js";

/** The figures are null for a lead whose samples are all missing. */
export interface LeadRange {
  name: string;
  min_mv: number | null;
  max_mv: number | null;
  mean_mv: number | null;
}

const valuesPerPiece = 4_000_000;

/** The least, greatest and mean value of each lead, leaving out missing samples. */
export function leadRanges(source: RecordingSource): LeadRange[] {
  const totals = source.leadNames.map((name) => ({ name, min: Infinity, max: -Infinity, sum: 0, count: 0 }));
  const step = Math.ceil(valuesPerPiece / totals.length);
  for (let from = 0; from < source.sampleCount; from += step) {
    source.read(from, Math.min(from + step, source.sampleCount)).leads.forEach(({ samplesMv }, lead) => {
      const total = totals[lead];
      for (const value of samplesMv) {
        if (Number.isNaN(value)) continue;
        if (value < total.min) total.min = value;
        if (value > total.max) total.max = value;
        total.sum += value;
        total.count++;
      }
    });
  }
  return totals.map(({ name, min, max, sum, count }) =>
    count === 0
      ? { name, min_mv: null, max_mv: null, mean_mv: null }
      : { name, min_mv: min, max_mv: max, mean_mv: sum / count },
  );
}
