import { warn } from "./context.js";
import type { Channel, ReadContext, Selection } from "./types.js";

const voltages: [RegExp, number][] = [
  [/^m(?:illi)?[ -]?v(?:olts?)?$/, 1],
  // After u, µ and μ come the micro sign of UTF-8 read as Latin-1, and the mu of Shift JIS.
  [/^(?:u|µ|μ|âµ|ƒê|\x83ê|mc|mk|mi[ck]ro)[ -]?v(?:olts?)?$/, 1000],
  [/^n(?:ano)?[ -]?v(?:olts?)?$/, 1e6],
  [/^v(?:olts?)?$/, 0.001],
];

/** How many of a unit make a millivolt, or undefined if it is not a known unit of voltage. */
export function unitsPerMv(unit: string | undefined): number | undefined {
  if (unit === "mV") return 1;
  const text = unit?.trim().toLowerCase() ?? "";
  return voltages.find(([pattern]) => pattern.test(text))?.[1];
}

/** Whether a unit is known to measure something other than voltage. */
export function isOtherQuantity(unit: string | undefined): boolean {
  return /^(?:mm ?hg|cm ?h2o|k?pa|m?bar|%|b?pm|\/min|hz|deg.*|°.*|celsius|m?l(?:\/.*)?|k?ohms?|m?g|m\/s.*|m?s|sec|[cm]?m|[uµ]s|bool.*)$/i.test(
    unit?.trim() ?? "",
  );
}

/** Splits a heading such as "V1 (uV)", "V1 [mV]", "V1_mV" or "ABP (mmHg)". */
export function splitUnit(heading: string): { label: string; unit?: string } {
  const text = heading.replace("（", "(").replace("）", ")");
  const match =
    text.length <= 100 && /^(.*?\S)\s*(?:[([]([^()[\]]+)[)\]]|[\s_/,.]\s*([^\s_/,.]+))$/.exec(text);
  if (!match) return { label: heading };
  const [, label, bracketed, suffix] = match;
  // "ECG V" and "lead_V" name a chest lead, not volts.
  const isUnit = bracketed
    ? unitsPerMv(bracketed) ||
      isOtherQuantity(bracketed) ||
      /v$|^(?:adu|a\.?u\.?|counts?|lsb|raw)$/i.test(bracketed)
    : unitsPerMv(suffix) && !(/^v$/i.test(suffix) && /^(?:ecg|ekg|lead)$/i.test(label));
  return isUnit ? { label, unit: bracketed ?? suffix } : { label: heading };
}

/** Whether a header's gain and zero give finite amplitudes. No converter comes near these bounds. */
export function isCalibrated({ gain = 1, zero = 0 }: Pick<Channel, "gain" | "zero">): boolean {
  return Math.abs(gain) > 1e-30 && Math.abs(gain) < 1e30 && Math.abs(zero) < 1e30;
}

/** Stored units per mV. */
export function storedPerMv(channel: Pick<Channel, "gain">, selection: Selection): number {
  return selection.gain ?? (channel.gain ?? 1) * selection.unitsPerMv;
}

/** What programs write for "no value" where the format has no such code. */
const placeholders = new Set(
  [999, 9999, 99999, 999999, 32767, 2 ** 15, 2 ** 23, 2 ** 31].flatMap((x) => [x, -x]),
);

/** Whether a value lies further from all of a channel's others than they span, so that no wave leads to it. */
function standsApart(value: number, count: number, valueAt: (sample: number) => number): boolean {
  let [low, high] = [Infinity, -Infinity];
  for (let sample = 0; sample < count; sample++) {
    const other = valueAt(sample);
    if (other === value) continue;
    if (other < low) low = other;
    if (other > high) high = other;
  }
  return low > high || (high > low && Math.max(low - value, value - high) > high - low);
}

/** A `read` for formats that are decoded whole. With a context, a placeholder among the values gets a warning. */
export function readFromMemory(
  channels: Channel[],
  storedValue: (channel: number, sample: number) => number,
  context?: ReadContext,
): (selections: Selection[], from: number, to: number) => Float64Array[] {
  const verdicts = new Map<string, boolean>();
  function isPlaceholder(index: number, value: number): boolean {
    const key = `${index} ${value}`;
    if (!verdicts.has(key)) {
      verdicts.set(
        key,
        standsApart(value, channels[index].sampleCount, (sample) => storedValue(index, sample)),
      );
      if (verdicts.get(key) && context)
        warn(context, { cause: `the value ${value} is taken to mark a missing sample` });
    }
    return verdicts.get(key) === true;
  }

  return (selections, from, to) =>
    selections.map((selection) => {
      const { index } = selection;
      const { zero = 0 } = channels[index];
      const gain = storedPerMv(channels[index], selection);
      const samplesMv = new Float64Array(to - from);
      for (let i = 0; i < samplesMv.length; i++) {
        const stored = storedValue(index, from + i);
        const value = (stored - zero) / gain;
        const isMissing = Math.abs(stored) >= 999 && placeholders.has(stored) && isPlaceholder(index, stored);
        samplesMv[i] = Number.isFinite(value) && !isMissing ? value : NaN;
      }
      return samplesMv;
    });
}
