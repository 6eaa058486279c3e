import type { Measures } from "../cohort/subject.js";
import { mapMeasures } from "../maps/measures.js";
import { offGrid, shared, type BuiltInMeasure } from "./measure.js";
import { references } from "./references.js";

const extremesOf = shared(({ integrals, pointSet }: Measures) => mapMeasures(integrals.qrst, pointSet));

export const qrstExtremes: BuiltInMeasure[] = [
  {
    column: "qrst_max_mv_ms",
    label: "QRST maximum",
    unit: "mV·ms",
    meaning: "the highest value of the QRST map",
    read: (subject) => extremesOf(subject).maximum.value,
  },
  {
    column: "qrst_max_point",
    label: "point of the QRST maximum",
    meaning: "the lead or grid point at which the QRST map is highest",
    isCategory: true,
    read: (subject) => extremesOf(subject).maximum.point,
  },
  {
    column: "qrst_min_mv_ms",
    label: "QRST minimum",
    unit: "mV·ms",
    meaning: "the lowest value of the QRST map",
    read: (subject) => extremesOf(subject).minimum.value,
  },
  {
    column: "qrst_min_point",
    label: "point of the QRST minimum",
    meaning: "the lead or grid point at which the QRST map is lowest",
    isCategory: true,
    read: (subject) => extremesOf(subject).minimum.point,
  },
  {
    column: "qrst_peak_to_peak_mv_ms",
    label: "QRST peak to peak",
    unit: "mV·ms",
    meaning: "the QRST maximum minus the QRST minimum",
    read: (subject) => extremesOf(subject).peakToPeak,
  },
  {
    column: "qrst_extrema",
    label: "count of QRST extrema",
    digits: 0,
    meaning: "the number of local extremes of the QRST map that stand out by a tenth of its peak to peak",
    reference: references.gardner,
    read: (subject) => extremesOf(subject).extrema ?? offGrid,
  },
];
