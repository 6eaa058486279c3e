import { requireChannelCount } from "../choose-leads.js";
import { fail, warn } from "../context.js";
import { firstUnevenStep } from "../delimited/time-axis.js";
import { orientationOf } from "../orientation.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { demographicsOf, kitHeader, labelsOf, lookUp, numbersOf, rateOf, textsOf } from "./fields.js";
import { findSignal, isPotvals, type SignalMatrix } from "./find-signal.js";
import type { MatFields } from "./values.js";

/** The fiducial types of PFEIFER and map3d. */
const markTypes = { qrsOnsetMs: 2, qrsOffsetMs: 4, tOffsetMs: 7 };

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
      warn(context, { cause: `the marks of type ${type} are not the same for all leads, and are not used` });
    }
    return frames.size === 1 ? [[name, [...frames][0] - 1] as const] : [];
  });
  return Object.fromEntries(marks);
}

/** map3d also takes a time series under these names, with the leads in rows as for `potvals`. */
function isMap3dSeries({ path, scopes: [fields] }: SignalMatrix): boolean {
  return /\.(?:data|field|scalarfield)$/.test(path) && (/^ts\b/.test(path) || fields.has("samplefrequency"));
}

function leadsLieInRows(context: ReadContext, signal: SignalMatrix, labelCount: number): boolean {
  const { matrix, rows, columns } = signal;
  const [leads = labelCount] = numbersOf(lookUp(signal, /^(?:numleads|nsig|nbchan)$/));
  const [frames] = numbersOf(lookUp(signal, /^(?:numframes|nsamp|pnts)$/));
  if (rows !== columns && (leads === rows || leads === columns)) return leads === rows;
  if (rows !== columns && (frames === rows || frames === columns)) return frames === columns;
  if (isPotvals(signal)) return context.options.leadsIn !== "columns";
  const valueAt = (row: number, column: number): number => matrix.at(row + column * rows);
  return (
    orientationOf(context, rows, columns, valueAt, isMap3dSeries(signal) ? "rows" : undefined) === "rows"
  );
}

/** The recording among a file's variables: a bare matrix, the `ts` struct of PFEIFER, map3d and EDGAR, or ecg-kit's. */
export function recordingOf(context: ReadContext, variables: MatFields): StoredRecording {
  const signal = findSignal(context, variables);
  const { matrix, rows, columns } = signal;
  const labels = labelsOf(context, signal);
  // map3d's own spelling of microvolts is "um".
  const units = textsOf(lookUp(signal, /^units?$/)).map((unit) => unit.replace(/^um$/i, "uV"));
  if ((isPotvals(signal) || isMap3dSeries(signal)) && /ms$/i.test(units[0] ?? "")) {
    fail(context, {
      cause: "it holds integral maps, not a recording",
      mend: "Name the file of the beat itself, or give the maps in the form of maps.csv.",
    });
  }

  const inRows = leadsLieInRows(context, signal, labels.length);
  const [seriesCount, sampleCount] = inRows ? [rows, columns] : [columns, rows];
  requireChannelCount(context, seriesCount);
  const valueAt = (series: number, sample: number): number =>
    matrix.at(inRows ? series + sample * rows : sample + series * rows);
  const risesEvenly = (series: number): boolean => {
    const opening = Float64Array.from({ length: Math.min(sampleCount, 1000) }, (_, i) => valueAt(series, i));
    return opening.length > 2 && firstUnevenStep(opening) < 0;
  };
  const mayHaveTimes = !isPotvals(signal) && labels.length !== seriesCount && seriesCount > 1;
  const times = mayHaveTimes ? [0, seriesCount - 1].find(risesEvenly) : undefined;
  if (times !== undefined) {
    const cause = `the ${times ? "last" : "first"} series rises in equal steps, so it is not a lead and is left out`;
    warn(context, { cause });
  }
  const series = [...Array(seriesCount).keys()].filter((index) => index !== times);
  if (labels.length && labels.length !== series.length) {
    warn(context, {
      cause: `there are ${labels.length} names for ${series.length} leads, so the leads are numbered`,
    });
  }

  /** A list has an entry for each lead, or one for all. */
  const ofLead = <T>(list: T[], lead: number): T | undefined =>
    list.length === seriesCount
      ? list[series[lead]]
      : list.length === series.length
        ? list[lead]
        : list.length === 1
          ? list[0]
          : undefined;
  const rateHz = rateOf(context, signal);
  const [gains, zeros] = ["gain", "adczero"].map((name) => numbersOf(kitHeader(signal)?.get(name)));
  const flags = numbersOf(lookUp(signal, /^leadinfo$/));
  const listedBad = numbersOf(lookUp(signal, /^badleads$/));
  const isMask = listedBad.length === seriesCount && listedBad.every((flag) => flag === 0 || flag === 1);
  const channels = series.map((index, lead): Channel => ({
    label: labels.length === series.length ? labels[lead] : "",
    unit: ofLead(units, lead) || undefined,
    gain: gains.length ? (ofLead(gains, lead) ?? NaN) : undefined,
    zero: ofLead(zeros, lead),
    rateHz,
    sampleCount,
    // Bit 1 of leadinfo means bad, and bit 2 blank.
    bad:
      (flags.length === seriesCount && (flags[index] & 3) > 0) ||
      (isMask ? !!listedBad[index] : listedBad.includes(index + 1)),
  }));
  return {
    format: "MATLAB",
    channels,
    ...demographicsOf(signal),
    marks: marksOf(context, signal),
    read: readFromMemory(channels, (lead, sample) => valueAt(series[lead], sample), context),
  };
}
