/** Sentences that follow a result, whichever test it comes from. */
import { testAt } from "../../core/reports/publish.js";
import type { SoundCheck } from "../../core/reports/sound.js";
import { describe, formatP } from "../../core/stats/format.js";
import type { StatisticalResult } from "../../core/stats/result.js";
import { plural } from "../../core/text.js";

export interface VerdictWords {
  /** For a significant result, by the sign of its effect. */
  positive?: string;
  negative?: string;
  /** For a significant result whose sign has no words of its own, or that has no sign. */
  significant?: string;
  /** For a result that is not significant. */
  none: string;
  /** For a test that the data did not allow. */
  untested: string;
}

export const isSignificant = (result: StatisticalResult | null | undefined): boolean =>
  !!result?.ok && result.p < 0.05;

/** Chooses the words that fit a result. */
export function verdict(result: StatisticalResult | null | undefined, words: VerdictWords): string {
  if (!result?.ok) return words.untested;
  if (!isSignificant(result)) return words.none;
  const signed = result.direction === "none" ? undefined : words[result.direction];
  const found = signed ?? words.significant;
  if (found !== undefined) return found;
  throw new Error(`${result.method} has no sign, so this sentence needs words for "significant".`);
}

/** The estimate, interval, test, p and cautions, to stand in brackets. A correlation or a ratio takes no `unit`. */
export function evidence(result: StatisticalResult, unit?: string): string {
  if (!result.ok) return result.reason;
  const hasUnit = /slope|differen|shift|mean/i.test(result.estimand);
  const cautions = result.brokenAssumptions.map((clause) => `; caution: ${clause}`);
  return describe(result, { brief: true, unit: hasUnit ? unit : undefined }) + cautions.join("");
}

/** Whether two groups were shown to differ, shown to be equivalent, or neither. */
export function equivalenceVerdict(contrast: {
  permutation: StatisticalResult;
  equivalence: StatisticalResult;
}): "different" | "equivalent" | "inconclusive" {
  if (isSignificant(contrast.permutation)) return "different";
  return contrast.permutation.ok && isSignificant(contrast.equivalence) ? "equivalent" : "inconclusive";
}

/**
 * A sentence on whether a main test, named by its path, gives the same verdict in the good, unflagged recordings
 * alone. It is empty where there is nothing to check. `withMainP` is for a finding that has not given its own p.
 */
export function soundNote(
  { tests, sound }: { tests?: object; sound?: SoundCheck },
  path: string,
  what = "the result",
  { withMainP = false } = {},
): string {
  const [all, alone] = [testAt(tests, path), sound?.tests[path]];
  if (!sound || !all?.ok) return "";
  if (sound.others === 0) return "All the recordings are good and unflagged.";
  if (sound.subjects === 0)
    return `No recording is both good and unflagged, so ${what} cannot be checked in such recordings alone.`;
  const opening = `In the ${plural(sound.subjects, "good, unflagged recording")} alone, ${what}`;
  if (!alone?.ok)
    return `${opening} cannot be tested${(alone ?? sound).reason ? `: ${(alone ?? sound).reason}` : ""}.`;
  if (alone.n === all.n && alone.estimate === all.estimate && alone.p === all.p)
    return "All the recordings in this test are good and unflagged.";
  const isTurned = [all.direction, alone.direction].sort().join() === "negative,positive";
  const outcome = isSignificant(all)
    ? verdict(alone, {
        significant: isTurned ? "is significant in the opposite direction" : "is still significant",
        none: "is no longer significant",
        untested: "",
      })
    : verdict(alone, { significant: "becomes significant", none: "is not significant either", untested: "" });
  const ps = formatP(alone.p) + (withMainP ? `; in all recordings, ${formatP(all.p)}` : "");
  // A test may use only some of them, such as two age groups.
  return alone.n === sound.subjects
    ? `${opening} ${outcome} (${ps}).`
    : `In the good, unflagged recordings alone, ${what} ${outcome} (n = ${alone.n}, ${ps}).`;
}
