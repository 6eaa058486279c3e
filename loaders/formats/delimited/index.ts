import { parseGrid, type Grid } from "../../text/grid.js";
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { namedByStudy } from "../choose-leads.js";
import { fail, warn } from "../context.js";
import { findOtherSignals, isOneOfTwelve, standardLeadNames } from "../lead-names.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory, splitUnit } from "../units.js";
import { refuseDecimalCommas } from "./decimal-commas.js";
import { readFirstSample } from "./first-sample.js";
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

/**
 * Of series without names, those that are leads. Their place is all that says which electrode they are, so one
 * that is empty or unreadable keeps it. Only the margins go.
 */
function unnamedLeads(context: ReadContext, grid: Grid, series: Series[]): Series[] {
  const isLead = (each: Series): boolean =>
    !isCounter(each) && !each.isBlank && !(each.text && isEmpty(each));
  let [first, end] = [series.findIndex(isLead), series.findLastIndex(isLead) + 1];
  if (first < 0) return [];
  const named = context.options.leadNames?.length;
  const lacksLeads = (): boolean => named !== undefined && end - first < named;
  // A sheet or a drawn table may have a margin. In other text, an empty first cell is a missing value.
  const mayHaveMargin = named !== undefined || grid.delimiter === undefined || grid.delimiter === "|";
  while (series[first - 1]?.isBlank && (!mayHaveMargin || lacksLeads())) first--;
  while (series[end]?.isBlank && lacksLeads()) end++;
  if (series[first - 1]?.isBlank && named === undefined)
    warn(context, { cause: "the empty columns before the first numbers are not counted as leads" });
  return series
    .slice(first, end)
    .map((each) => (isLead(each) ? each : { heading: "", values: each.values.map(() => NaN) }));
}

/** Delimited text or a workbook, with leads in columns or in rows. */
export function openDelimited(context: ReadContext): StoredRecording {
  const { file, options } = context;
  const grid = parseGrid(readWhole(file, limits.textBytes), file.name, {
    ...options,
    section: "recordings",
    isSignal: true,
    mostCells: limits.samplesPerLine,
  });
  context.warnings.push(...grid.warnings);
  refuseDecimalCommas(context, grid);
  const block = readNumberBlock(context, grid);
  const { series, placeOf, gapLine } = seriesOf(context, block);

  const isNamed = namedByStudy(context);
  const times = series.filter(
    (each) =>
      (each.hasClockTimes || (parseTimeHeading(each.heading) && !isNamed(each.heading))) && !isEmpty(each),
  );
  const unitOf = (each: Series): number | undefined =>
    each.hasClockTimes ? 1000 : (parseTimeHeading(each.heading)?.msPerUnit ?? msPerUnit(each.unit ?? ""));
  const time = times.find(unitOf) ?? times.at(0);
  const untimed = series.filter((each) => !times.includes(each));
  const signals = untimed.some(({ heading }) => heading)
    ? untimed.filter(
        (each) =>
          (isNamed(each.heading) || !isCounter(each)) && (each.heading || each.text || !isEmpty(each)),
      )
    : unnamedLeads(context, grid, untimed);

  const isOther = findOtherSignals(signals.map(({ heading }) => heading)).map(
    (other, index) => other && !isNamed(splitUnit(signals[index].heading).label),
  );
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
  const isText = (each: Series): boolean => !!each.text && isEmpty(each);
  const isLead = ({ heading }: Series): boolean =>
    isNamed(heading) || standardLeadNames([splitUnit(heading).label]).every(isOneOfTwelve);
  const leads = signals.filter((each) => !isText(each) || isLead(each));
  if (untimed.some(isText)) warn(context, { cause: "columns of text are not used" });
  if (leads.some(({ heading }) => !heading)) {
    if (series.some(isCounter))
      warn(context, { cause: "a series that rises in equal steps is not a lead, and is left out" });
    if (!options.leadNames) warn(context, { cause: "leads without a name are numbered from 1" });
  }
  if (gapLine && !time)
    warn(context, { place: `line ${gapLine}`, cause: "empty lines among the samples are skipped" });
  const { skip, rateHz } = time
    ? { skip: 0, rateHz: undefined }
    : readFirstSample(
        context,
        leads.map(({ values }) => values),
      );
  const incomplete = leads.find((each) => each.values.includes(NaN, skip) && !isOther[signals.indexOf(each)]);
  if (incomplete) {
    const place = placeOf(incomplete.values.findIndex(Number.isNaN));
    warn(context, { place, cause: "a sample is missing here, and others may be missing too" });
  }

  const clock = time ? clockOf(context, time.values, unitOf(time), placeOf) : { rateHz, start: undefined };
  const channels = leads.map(({ heading, unit, values }): Channel => {
    const named = isNamed(heading) ? { label: heading } : splitUnit(heading);
    return {
      label: named.label,
      unit: named.unit ?? unit,
      rateHz: clock.rateHz,
      sampleCount: values.length - skip,
    };
  });
  return {
    format: grid.delimiter === undefined ? "xlsx" : "delimited text",
    channels,
    start: clock.start,
    read: readFromMemory(channels, (channel, sample) => leads[channel].values[sample + skip], context),
  };
}
