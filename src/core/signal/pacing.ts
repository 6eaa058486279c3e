import { kernels } from "../kernel/kernel.js";
import { scratch } from "../kernel/workspace.js";
import type { Complex } from "./rhythm.js";
import { indexOfMax, rangeOf } from "./series.js";

/** Below this rate a spike is lost between samples, and a narrow R wave looks like one. */
const lowestRateHz = 250;
/** From before an atrial spike to the middle of a fused beat, counted from the QRS onset. */
const searchMs = { from: -300, to: 40 };
const spikeReachMs = 10;
const besideReachMs = 30;
const qrsReachMs = 150;
// Calibrated on the tuning records, of which only seven are paced.
/** A spike bends this many times more sharply than the signal beside it, and by this share of the QRS range. */
const leastContrast = 9;
const leastShare = 0.12;
const pacedShare = 0.3;
/** More than this adds time, and little evidence. */
const mostBeats = 8;
const mostLeads = 8;

function evenlySome<T>(items: T[], most: number): T[] {
  return items.filter((_, i) => i % Math.ceil(items.length / most) === 0);
}

/** Whether a spike lies before the QRS onset at sample `onset`. `bend` is room for the stretch searched and its sides. */
function hasSpike(leads: Float64Array[], perMs: number, onset: number, bend: Float64Array): boolean {
  const [lag, reach, beside] = [2, spikeReachMs, besideReachMs].map((ms) => Math.ceil(ms * perMs));
  const start = onset + Math.round(searchMs.from * perMs) - beside;
  const end = onset + Math.round(qrsReachMs * perMs);
  if (start < lag || end >= leads[0].length) return false;
  bend.fill(0);
  for (const lead of leads) kernels.addBends([lead, bend], lead.length, lag, start, bend.length);
  const peak = indexOfMax(bend, beside, bend.length - 1 - beside);
  let sides = 0;
  for (let i = reach; i < beside; i++) sides += Math.sqrt(bend[peak - i]) + Math.sqrt(bend[peak + i]);
  if (Math.sqrt(bend[peak]) <= (leastContrast * sides) / (2 * (beside - reach))) return false;
  // A spike comes back to where it began, which the steep fall from an R to an S wave does not.
  const [before, after] = [start + peak - 2 * lag, start + peak + 2 * lag];
  if (bend[peak] <= leads.reduce((sum, lead) => sum + (lead[after] - lead[before]) ** 2, 0)) return false;
  const from = Math.max(onset, start + peak + reach);
  return (
    bend[peak] > leads.reduce((sum, lead) => sum + (leastShare * rangeOf(lead.subarray(from, end))) ** 2, 0)
  );
}

/** Whether many beats follow a spike that is briefer than anything the heart makes. */
export function isPaced(
  leads: Float64Array[],
  rateHz: number,
  complexes: Complex[],
  qrsOnsetMs: number,
): boolean {
  if (rateHz < lowestRateHz) return false;
  const perMs = rateHz / 1000;
  const bend = scratch(Math.round((searchMs.to - searchMs.from + 2 * besideReachMs) * perMs));
  const [beats, some] = [evenlySome(complexes, mostBeats), evenlySome(leads, mostLeads)];
  const paced = beats.filter(({ at }) => hasSpike(some, perMs, at + Math.round(qrsOnsetMs * perMs), bend));
  return paced.length >= Math.max(2, pacedShare * beats.length);
}
