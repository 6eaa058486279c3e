/** A first row of numbers that is not a sample: some programs write the sampling rate there, once for each lead. */
import { limits } from "../../text/limits.js";
import { warn } from "../context.js";
import type { ReadContext } from "../types.js";

const samplesCompared = 5000;

/** The size of a lead's first step, beside the mean of its later steps and beside the range that they cover. */
function firstStep(values: Float64Array): { bySteps: number; byRange: number } {
  const rest = values.subarray(1, samplesCompared).filter(Number.isFinite);
  let [low, high, travel] = [rest[0], rest[0], 0];
  for (let i = 1; i < rest.length; i++) {
    low = Math.min(low, rest[i]);
    high = Math.max(high, rest[i]);
    travel += Math.abs(rest[i] - rest[i - 1]);
  }
  const step = Math.abs(values[0] - rest[0]);
  return { bySteps: (step * rest.length) / travel, byRange: step / (high - low) };
}

/** How many values at the start of each lead are no samples, and the rate if that is what they hold. */
export function readFirstSample(
  context: ReadContext,
  leads: Float64Array[],
): { skip: number; rateHz?: number } {
  const filled = leads.filter(([first]) => first >= limits.lowestRateHz);
  const blank = leads.filter(([first]) => !first);
  if (!filled.length || filled.length + blank.length < leads.length || leads[0].length < 20)
    return { skip: 0 };
  const steps = filled.map(firstStep);
  const isAlike = filled.every(([first]) => first === filled[0][0]);
  // Three leads seldom start at one value by chance, so less of a leap will do.
  const leaps = steps.filter(
    ({ bySteps, byRange }) => byRange > 5 || (isAlike && filled.length > 2 && bySteps > 20),
  );
  if (leaps.length <= steps.length / 2) return { skip: 0 };
  const [[first]] = filled;
  const isRate =
    isAlike && first >= 50 && first <= limits.highestRateHz && (context.options.rateHz ?? first) === first;
  warn(context, {
    cause: `the first value of each lead is not a sample, and is ${isRate ? `taken as the sampling rate (${first} Hz)` : "left out"}`,
  });
  return { skip: 1, rateHz: isRate ? first : undefined };
}
