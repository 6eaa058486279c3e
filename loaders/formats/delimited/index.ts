import { parseGrid } from "../../text/grid.js";
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { fail, warn } from "../context.js";
import { findOtherSignals } from "../lead-names.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory, splitUnit } from "../units.js";
import { readNumberBlock } from "./number-block.js";
import { seriesOf, type Series } from "./series.js";
import { clockOf, firstUnevenStep, msPerUnit, parseTimeHeading } from "./time-axis.js";

function isEmpty({ values }: Series): boolean {
  return values.every(Number.isNaN);
}

/** A series without a name that rises in equal steps is a row number or a time, never a lead. */
function isCounter({ heading, values }: Series): boolean {
  return /^n?$/.test(heading) && values.length > 2 && firstUnevenStep(values) < 0;
}

/** Delimited text or a workbook, with leads in columns or in rows. */
export function openDelimited(context: ReadContext): StoredRecording {
  const { file, options } = context;
  const grid = parseGrid(readWhole(file, limits.textBytes), file.name, {
    ...options,
    section: "recordings",
    mostCells: limits.samplesPerLine,
  });
  context.warnings.push(...grid.warnings);
  const block = readNumberBlock(context, grid);
  const { series, placeOf, gapLine } = seriesOf(context, block);

  const times = series.filter((each) => parseTimeHeading(each.heading) && !isEmpty(each));
  const unitOf = (each: Series): number | undefined =>
    block.hasClockTimes && each === series[0]
      ? 1000
      : (parseTimeHeading(each.heading)?.msPerUnit ?? msPerUnit(each.unit ?? ""));
  const time = times.find(unitOf) ?? times.at(0);
  const signals = series.filter(
    (each) => !times.includes(each) && !isCounter(each) && (each.heading || each.text || !isEmpty(each)),
  );

  const isOther = findOtherSignals(signals.map(({ heading }) => heading));
  for (const each of [...(time ? [time] : []), ...signals.filter((_, index) => !isOther[index])]) {
    if (!each.text || (isEmpty(each) && each !== time)) continue;
    const { line, cell, amongNumbers } = each.text;
    fail(context, {
      place: `line ${line}`,
      // A line of words may be a footer that names the patient.
      cause: `${amongNumbers ? `"${cell.slice(0, 20)}"` : "a cell"}${each.heading && ` of ${each.heading}`} is not a number`,
      mend: "Correct it, or leave the cell empty if the sample is missing.",
    });
  }
  const leads = signals.filter((each) => !(each.text && isEmpty(each)));
  if (leads.length < signals.length) warn(context, { cause: "columns of text were set aside" });
  if (leads.some(({ heading }) => !heading)) {
    if (series.some(isCounter))
      warn(context, { cause: "a series that rises in equal steps is no lead, and is left out" });
    if (!options.leadNames) warn(context, { cause: "leads without a name are numbered from 1" });
  }
  if (gapLine && !time)
    warn(context, { place: `line ${gapLine}`, cause: "empty lines among the samples are skipped" });
  const incomplete = leads.find(({ values }, index) => values.some(Number.isNaN) && !isOther[index]);
  if (incomplete) {
    const place = placeOf(incomplete.values.findIndex(Number.isNaN));
    warn(context, { place, cause: "there are missing samples, of which this is one" });
  }

  const clock = time ? clockOf(context, time.values, unitOf(time), placeOf) : {};
  const channels = leads.map(({ heading, unit, values }): Channel => {
    const named = splitUnit(heading);
    return { label: named.label, unit: named.unit ?? unit, rateHz: clock.rateHz, sampleCount: values.length };
  });
  return {
    format: grid.delimiter === undefined ? "xlsx" : "delimited text",
    channels,
    start: clock.start,
    read: readFromMemory(channels, (channel, sample) => leads[channel].values[sample]),
  };
}
