import { dot } from "../dot.js";
import type { Measures } from "../cohort/subject.js";
import { unavailable } from "../result.js";
import type { BuiltInMeasure, Outcome } from "./measure.js";
import { noControl } from "./vulnerability.js";

const sizeOf = ({ integrals: { qrst } }: Measures): number => Math.sqrt(dot(qrst, qrst) / qrst.length);

function relative(index: number | undefined, subject: Measures): Outcome {
  if (index === undefined) return noControl;
  const size = sizeOf(subject);
  return size > 0 ? index / size : unavailable("the QRST map is zero everywhere");
}

const common = { family: "relative index", isOurs: true };

/** The papers' indices are in mV·ms, and so grow with the size of the maps. These are shares of that size. */
export const relativeIndex: BuiltInMeasure[] = [
  {
    column: "qrst_rms_mv_ms",
    label: "size of the QRST map",
    unit: "mV·ms",
    meaning: "the root mean square of the QRST map over its points",
    read: sizeOf,
  },
  {
    ...common,
    column: "vi_min_relative",
    label: "relative VI_min",
    meaning: "VI_min divided by the size of the subject's own QRST map",
    inOverview: true,
    compare: ({ subject, indices }) => relative(indices.viMin, subject),
  },
  {
    ...common,
    column: "vi_mean_relative",
    label: "relative VI_mean",
    meaning: "VI_mean divided by the size of the subject's own QRST map",
    compare: ({ subject, indices }) => relative(indices.viMean, subject),
  },
];
