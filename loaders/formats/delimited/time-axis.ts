import { fail } from "../context.js";
import type { ReadContext, StoredRecording } from "../types.js";

const timeUnits: [RegExp, number][] = [
  [/^(?:ms|msecs?|millis(?:ec(?:onds?)?)?)$/, 1],
  [/^(?:s|secs?|seconds?|(?:hh?:)?mm?:ss.*)$/, 1000],
  [/^(?:[uµμ]s|usecs?|microsec(?:onds?)?)$/, 0.001],
];

/** How many ms a unit of time is. */
export function msPerUnit(unit: string): number | undefined {
  return timeUnits.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
}

/** Recognises the heading of a time axis, and its unit if it states one. */
export function parseTimeHeading(heading: string): { msPerUnit?: number } | undefined {
  const text = heading.trim().toLowerCase();
  if (msPerUnit(text) && text !== "s") return { msPerUnit: msPerUnit(text) };
  const match =
    /^(?:elapsed[ _]?time|time(?:[ _]?stamp)?|zeit|[cč]as|temps|t(?![a-z\d]))[\s_.,/([-]*(?:in )?([^\])]*)[\])]?$/.exec(
      text.slice(0, 60),
    );
  if (!match) return undefined;
  return match[1] && text.startsWith("t") && !text.startsWith("time") && !msPerUnit(match[1])
    ? undefined
    : { msPerUnit: msPerUnit(match[1]) };
}

/** The seconds in a time such as 1:02.500 or 10:31:02.5. */
export function parseClock(cell: string): number | undefined {
  const match = /^\[?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)\]?$/.exec(cell);
  if (!match) return undefined;
  return Number(match[1] ?? 0) * 3600 + Number(match[2]) * 60 + Number(match[3].replace(",", "."));
}

/** Where times stop rising in equal steps, allowing for rounding; -1 if they never do. */
export function firstUnevenStep(times: Float64Array): number {
  const step = (times[times.length - 1] - times[0]) / (times.length - 1);
  const jump = times.findIndex((time, i) => i > 0 && !(Math.abs(time - times[i - 1] - step) < 0.45 * step));
  if (jump < 0) return times.findIndex((time, i) => Math.abs(time - times[0] - i * step) > 0.5 * step);
  // One wild value spoils the mean step, so the place is found from the median step.
  const steps = times.map((time, i) => time - times[i - 1]).subarray(1);
  const usual = steps.toSorted()[(steps.length - 1) >> 1];
  return steps.findIndex((each) => !(Math.abs(each - usual) < 0.45 * usual)) + 1 || jump;
}

/** The rate and the start that a column of times gives. Without a unit it gives only the start. */
export function clockOf(
  context: ReadContext,
  times: Float64Array,
  unitMs: number | undefined,
  placeOf: (sample: number) => string,
): { rateHz?: number; start?: StoredRecording["start"] } {
  if (times.length < 2) fail(context, { cause: "there is only one sample" });
  const uneven = firstUnevenStep(times);
  if (uneven >= 0) {
    fail(context, {
      place: placeOf(uneven),
      cause: "the times do not rise in equal steps here",
      mend: "Restore missing or repeated samples. If the times are only rounded, remove them and set recordings.rate_hz.",
    });
  }
  const steps = times.length - 1;
  const span = times[steps] - times[0];
  if (unitMs === undefined) {
    if (context.options.rateHz !== undefined) return { start: { samples: (times[0] * steps) / span } };
    fail(context, {
      cause: "the times have no unit, so the sampling rate is unknown",
      mend: "Name the column time_ms or time_s, or set recordings.rate_hz (for inspect: --rate-hz).",
    });
  }
  // Rounded times give a rate such as 2047.9996. A declared or whole rate is taken if it fits as well.
  const rounding = times.reduce(
    (most, time, i) => Math.max(most, Math.abs(time - times[0] - (i * span) / steps)),
    0,
  );
  const measuredHz = (steps * 1000) / (span * unitMs);
  const fits = (rateHz = NaN): boolean =>
    Math.abs((steps * 1000) / (rateHz * unitMs) - span) <= 2 * rounding + 1e-9 * span;
  const rateHz = [context.options.rateHz, Math.round(measuredHz)].find((rate) => fits(rate)) ?? measuredHz;
  return { rateHz, start: { ms: times[0] * unitMs } };
}
