import type { Measures } from "../cohort/subject.js";
import { noRr } from "./intervals.js";
import { noBeat, type BuiltInMeasure, type Outcome } from "./measure.js";
import { references } from "./references.js";

function corrected({ qtMs, rrMs }: Measures, root: (rrS: number) => number): Outcome {
  if (qtMs === undefined) return noBeat;
  return rrMs === undefined ? noRr : qtMs / root(rrMs / 1000);
}

const common = { family: "QTc", unit: "ms", digits: 0 };

export const qtc: BuiltInMeasure[] = [
  {
    ...common,
    column: "qtc_fridericia_ms",
    label: "Fridericia's QTc",
    meaning: "the QT interval divided by the cube root of the RR interval in seconds",
    reference: references.fridericia,
    inOverview: true,
    inReview: true,
    read: (subject) => corrected(subject, Math.cbrt),
  },
  {
    ...common,
    column: "qtc_bazett_ms",
    label: "Bazett's QTc",
    meaning: "the QT interval divided by the square root of the RR interval in seconds",
    reference: references.bazett,
    read: (subject) => corrected(subject, Math.sqrt),
  },
];
