import { RepolarError } from "../errors.js";
import { isPresent, type Sample } from "./samples.js";

/**
 * Adjusts p-values for their number, as R's `p.adjust`. Holm's method bounds the chance of any false finding,
 * Benjamini and Hochberg's their expected share. A missing value stays missing and does not count.
 */
export function adjustP(
  pValues: Sample,
  method: "holm" | "benjamini-hochberg" = "holm",
): (number | undefined)[] {
  if (method !== "holm" && method !== "benjamini-hochberg") {
    throw new RepolarError({
      cause: `"${method}" is no adjustment`,
      mend: 'Use "holm" or "benjamini-hochberg".',
    });
  }
  const tests = Array.from(pValues)
    .flatMap((p, index) => (isPresent(p) ? [{ p, index }] : []))
    .sort((a, b) => a.p - b.p);
  const outside = tests.find(({ p }) => p < 0 || p > 1);
  if (outside)
    throw new RepolarError({ cause: `${outside.p} is no p-value`, mend: "Give values from 0 to 1." });
  const adjusted = Array.from<unknown, number | undefined>(pValues, () => undefined);
  const count = tests.length;
  let bound = method === "holm" ? 0 : 1;
  for (let step = 0; step < count; step++) {
    const { p, index } = tests[method === "holm" ? step : count - 1 - step];
    bound =
      method === "holm" ? Math.max(bound, p * (count - step)) : Math.min(bound, (p * count) / (count - step));
    adjusted[index] = Math.min(1, bound);
  }
  return adjusted;
}
