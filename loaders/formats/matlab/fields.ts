/** What the variables beside a signal say about it. */
import { nameKey } from "../../text/cells.js";
import { limits } from "../../text/limits.js";
import { fail, warn } from "../context.js";
import { sexOf } from "../demographics.js";
import type { Demographics, ReadContext } from "../types.js";
import type { SignalMatrix } from "./find-signal.js";
import { countOf, type MatFields, type MatValue } from "./values.js";

const headerNames = /^(?:header|heasig|hea|hdr|info|meta(?:data)?)$/;
const rateName = "(?:fs|fsample|sfreq|srate|sampl(?:e|ing)?(?:rate|freq(?:uency)?))(?:hz)?";
/** These may as well hold a heart rate or the frequency of the mains. */
const vagueRateNames = /^(?:rate|freq(?:uency)?)(?:hz)?$/;
const highestHeartRate = 240;
const usualLowRatesHz = [100, 125, 128, 200];
const labelNames =
  /^(?:leads|labels?|desc|channels|chanlocs|electrodes|(?:lead|channel|chan|ch|sig|electrode)(?:names?|labels?))$/;

export function numbersOf(value: MatValue | undefined): number[] {
  const count = value?.kind === "matrix" ? countOf(value.dimensions) : 0;
  return value?.kind === "matrix" && count <= limits.channels
    ? Array.from({ length: count }, (_, i) => value.at(i))
    : [];
}

export function textsOf(value: MatValue | undefined): string[] {
  const firstRow = (item?: MatValue): string => (item?.kind === "text" ? (item.rows[0] ?? "") : "");
  if (value?.kind === "cell") return value.items.map(firstRow);
  // EEGLAB keeps a struct for each channel.
  if (value?.kind === "struct") return value.items.map((fields) => firstRow(fields.get("labels")));
  return value?.kind === "text" ? value.rows : [];
}

function headersIn(fields: MatFields): MatFields[] {
  return [...fields].flatMap(([name, value]) =>
    headerNames.test(nameKey(name)) && value.kind === "struct" && value.items.length === 1 ? value.items : [],
  );
}

/** The fields whose names fit, for the signal's own struct, a header in it, and so on outward. */
function matches({ scopes }: SignalMatrix, pattern: RegExp): [name: string, value: MatValue][][] {
  return scopes
    .flatMap((fields) => [fields, ...headersIn(fields)])
    .map((fields) => [...fields].filter(([name]) => pattern.test(nameKey(name))));
}

/** The nearest value whose name fits. */
export function lookUp(signal: SignalMatrix, pattern: RegExp): MatValue | undefined {
  return matches(signal, pattern)
    .flat()
    .find(([, value]) => value.kind !== "other")?.[1];
}

/** The header of ecg-kit, whose gain and zero say how the stored values are scaled. PFEIFER's gain does not. */
export function kitHeader({ scopes }: SignalMatrix): MatFields | undefined {
  return scopes
    .flatMap(headersIn)
    .find((fields) => fields.has("freq") && (fields.has("nsig") || fields.has("desc")));
}

/** The sampling rate. A plain name wins over a vague one, and where the file leaves a doubt the study must say. */
export function rateOf(context: ReadContext, signal: SignalMatrix): number | undefined {
  const ratesIn = (value?: MatValue): number[] =>
    [...numbersOf(value), ...textsOf(value).map((text) => Number(text.replace(/hz$/i, "")))].filter(
      (hz) => hz > 0,
    );
  const nearest = (pattern: RegExp): number[] =>
    matches(signal, pattern)
      .map((fields) => fields.flatMap(([, value]) => ratesIn(value)))
      .find(({ length }) => length) ?? [];
  const own = nameKey(/\w*$/.exec(signal.path)?.[0] ?? "");
  const plain = [
    nearest(new RegExp(`^(?:${rateName}${own}|${own}${rateName})$`)),
    nearest(new RegExp(`^${rateName}$`)),
    ratesIn(kitHeader(signal)?.get("freq")),
  ].find(({ length }) => length);
  const rates = [...new Set(plain ?? nearest(vagueRateNames))];
  const studyHz = context.options.rateHz;
  if (rates.length === 0 || (rates.length === 1 && (plain || rates[0] > highestHeartRate))) return rates[0];
  if (studyHz !== undefined) return studyHz;
  if (rates.length === 1 && usualLowRatesHz.includes(rates[0])) {
    const cause = `a rate of ${rates[0]} is taken to be the sampling rate`;
    warn(context, { cause, mend: "If it is the heart rate, set recordings.rate_hz." });
    return rates[0];
  }
  return fail(context, {
    cause:
      rates.length > 1
        ? `it states several rates (${rates.slice(0, 4).join(", ")})`
        : `its rate of ${rates[0]} may be the heart rate or the mains frequency, so the sampling rate is unknown`,
    mend: "Set recordings.rate_hz (for inspect: --rate-hz).",
  });
}

/** The nearest list of names that fits a side of the matrix, or else the nearest of any length. */
export function labelsOf(context: ReadContext, signal: SignalMatrix): string[] {
  const fields = matches(signal, labelNames).flat();
  // A single "label" or "desc" describes the recording, and may name the patient.
  const lists = fields
    .map(([name, value]) => ({
      isVague: /^(?:label|desc|channels|electrodes)$/i.test(name),
      names: textsOf(value),
    }))
    .filter(({ isVague, names }) => names.some(Boolean) && !(isVague && names.length === 1));
  const fitting = lists.find(({ names }) => [signal.rows, signal.columns].includes(names.length));
  const object = fields.find(([, value]) => value.kind === "other" && value.isObject);
  if (!fitting && object && !context.options.leadNames) {
    warn(context, {
      cause: `"${object[0]}" is a string array or another object, which is not read, so the leads are numbered`,
      mend: `Save it as cellstr(${object[0]}), or set recordings.lead_names.`,
    });
  }
  const numbering = fields.find(([, value]) => {
    const numbers = numbersOf(value);
    return (
      numbers.length > 1 &&
      [signal.rows, signal.columns].includes(numbers.length) &&
      numbers.some((number, at) => number !== at + 1)
    );
  });
  if (!fitting && numbering && !context.options.leadNames) {
    warn(context, {
      cause: `"${numbering[0]}" holds numbers, which are not used, so the leads are numbered from 1`,
      mend: "If they are the electrodes' numbers, list them in recordings.lead_names.",
    });
  }
  return (fitting ?? lists.find(({ isVague }) => !isVague))?.names ?? [];
}

export function demographicsOf(signal: SignalMatrix): Demographics {
  const age = lookUp(signal, /^age$/);
  const ages = [...numbersOf(age), ...textsOf(age).map(Number)];
  const sexes = textsOf(lookUp(signal, /^(?:sex|gender)$/));
  return {
    age: (ages.length === 1 && ages[0]) || undefined,
    sex: sexes.length === 1 ? sexOf(sexes[0]) : undefined,
  };
}
