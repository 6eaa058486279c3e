import { nameKey } from "../../text/cells.js";
import { limits } from "../../text/limits.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail, warn } from "../context.js";
import { firstUnevenStep } from "../delimited/time-axis.js";
import { orientationOf } from "../orientation.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { findSignal, isPotvals, type SignalMatrix } from "./find-signal.js";
import { countOf, type MatFields, type MatValue } from "./values.js";

const rateNames = /^(?:fs(?:hz)?|srate|rate(?:hz)?|sampl(?:e|ing)(?:rate|freq(?:uency)?)(?:hz)?)$/;
const labelNames = /^(?:leads|labels|(?:lead|channel|chan|sig)(?:names?|labels?))$/;
/** The fiducial types of PFEIFER and map3d. */
const markTypes = { qrsOnsetMs: 2, qrsOffsetMs: 4, tOffsetMs: 7 };

/** The nearest value whose name fits, from the signal's own struct outward. */
function lookUp({ scopes }: SignalMatrix, pattern: RegExp): MatValue | undefined {
  for (const fields of scopes) {
    for (const [name, value] of fields)
      if (pattern.test(nameKey(name)) && value.kind !== "other") return value;
  }
  return undefined;
}

function numbersOf(value: MatValue | undefined): number[] {
  const count = value?.kind === "matrix" ? countOf(value.dimensions) : 0;
  return value?.kind === "matrix" && count <= limits.channels
    ? Array.from({ length: count }, (_, i) => value.at(i))
    : [];
}

function textsOf(value: MatValue | undefined): string[] {
  if (value?.kind === "cell")
    return value.items.map((item) => (item.kind === "text" ? (item.rows[0] ?? "") : ""));
  return value?.kind === "text" ? value.rows : [];
}

/** Marks count frames from 1. One that differs between leads, or is set twice, is no mark for all leads. */
function marksOf(context: ReadContext, signal: SignalMatrix): StoredRecording["marks"] {
  const fids = lookUp(signal, /^fids$/);
  const items = fids?.kind === "struct" ? fids.items : [];
  const marks = Object.entries(markTypes).flatMap(([name, type]) => {
    const lists = items
      .filter((fid) => numbersOf(fid.get("type"))[0] === type)
      .map((fid) => numbersOf(fid.get("value")));
    const frames = new Set(lists.filter((values) => new Set(values).size === 1).map(([frame]) => frame));
    if (frames.size !== 1 && lists.length) {
      warn(context, { cause: `the marks of type ${type} are not one time for all leads, and are not used` });
    }
    return frames.size === 1 ? [[name, [...frames][0] - 1] as const] : [];
  });
  return Object.fromEntries(marks);
}

/** The recording among a file's variables: a bare matrix, or the `ts` struct of PFEIFER, map3d and EDGAR. */
export function recordingOf(context: ReadContext, variables: MatFields): StoredRecording {
  const signal = findSignal(context, variables);
  const { matrix, rows, columns } = signal;
  const labels = textsOf(lookUp(signal, labelNames));
  const units = textsOf(lookUp(signal, /^units?$/));
  if (isPotvals(signal) && /ms$/i.test(units[0] ?? "")) {
    fail(context, {
      cause: "it holds integral maps, not a recording",
      mend: "Name the file of the beat itself, or give the maps in the form of maps.csv.",
    });
  }

  const [statedLeads = labels.length] = numbersOf(lookUp(signal, /^numleads$/));
  const counted = rows === columns ? undefined : { [rows]: "rows", [columns]: "columns" }[statedLeads];
  const conventional = isPotvals(signal) ? (context.options.leadsIn ?? "rows") : undefined;
  const inRows = (counted ?? conventional ?? orientationOf(context, rows, columns)) === "rows";
  const [leadCount, sampleCount] = inRows ? [rows, columns] : [columns, rows];
  requireChannelCount(context, leadCount);
  if (labels.length && labels.length !== leadCount) {
    warn(context, {
      cause: `there are ${labels.length} names for ${leadCount} leads, so the leads are numbered`,
    });
  }

  const valueAt = (lead: number, sample: number): number =>
    matrix.at(inRows ? lead + sample * rows : sample + lead * rows);
  const opening = Float64Array.from({ length: Math.min(sampleCount, 1000) }, (_, sample) =>
    valueAt(0, sample),
  );
  const hasTimes =
    !isPotvals(signal) &&
    !labels.length &&
    leadCount > 1 &&
    opening.length > 2 &&
    firstUnevenStep(opening) < 0;
  if (hasTimes)
    warn(context, { cause: "the first series rises in equal steps, so it is no lead and is left out" });

  const rates = numbersOf(lookUp(signal, rateNames));
  const flags = numbersOf(lookUp(signal, /^leadinfo$/));
  const listedBad = numbersOf(lookUp(signal, /^badleads$/));
  const isMask = listedBad.length === leadCount && listedBad.every((flag) => flag === 0 || flag === 1);
  const channels = Array.from({ length: leadCount }, (_, lead): Channel => ({
    label: labels.length === leadCount ? labels[lead] : "",
    unit: (units.length === leadCount ? units[lead] : units.length === 1 && units[0]) || undefined,
    rateHz: new Set(rates).size === 1 ? rates[0] || undefined : undefined,
    sampleCount,
    // Bit 1 of leadinfo means bad, and bit 2 blank.
    bad:
      (flags.length === leadCount && (flags[lead] & 3) > 0) ||
      (isMask ? !!listedBad[lead] : listedBad.includes(lead + 1)),
  }));
  const skipped = hasTimes ? 1 : 0;
  channels.splice(0, skipped);
  return {
    format: "MATLAB",
    channels,
    marks: marksOf(context, signal),
    read: readFromMemory(channels, (lead, sample) => valueAt(lead + skipped, sample)),
  };
}
