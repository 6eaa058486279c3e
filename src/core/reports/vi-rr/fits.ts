import type { Cohort, MeasuredSubject } from "../../cohort/subject.js";
import type { Result } from "../../result.js";
import {
  compareCorrelations,
  exponentialRegression,
  linearRegression,
  multipleRegression,
  summarise,
} from "../../stats/index.js";
import type {
  Diagnostic,
  LineDetails,
  RegressionDetails,
  StatisticalResult,
  Summary,
} from "../../stats/index.js";
import { jackknifeSlope } from "./jackknife.js";
import type { IndexName, JackknifeDetails, JackknifeSample, Model } from "./jackknife.js";

/** The paper's fits of an index on one variable. They take the subjects as independent. */
export interface CurveFits {
  linear: StatisticalResult<LineDetails>;
  exponential: StatisticalResult<LineDetails>;
  /** The linear fit's r minus the exponential fit's, which is that of the index's logarithm. */
  difference: StatisticalResult;
}

export interface IndexFits {
  summary: Result<Summary>;
  rr: CurveFits;
  heartRate: CurveFits;
  /** The linear slope on RR in mV·ms per ms, allowing for shared controls. It carries the verdict. */
  slope: StatisticalResult<JackknifeDetails>;
  /** Absent when there is nothing to adjust for. */
  adjusted?: { fit: StatisticalResult<RegressionDetails>; slope: StatisticalResult<JackknifeDetails> };
  /** Among the controls alone, in a study that also has patients. */
  controlsSlope?: StatisticalResult<JackknifeDetails>;
}

export const heartRateOf = ({ rrMs }: { rrMs?: number }): number | undefined =>
  rrMs ? 60_000 / rrMs : undefined;

const rrOf = ({ rrMs }: MeasuredSubject): number | undefined => rrMs;

/** Sex, age and role, as far as the analysed subjects allow, with a clause for each that is left out. */
export function chooseAdjusters(
  analysed: MeasuredSubject[],
  hasControls: boolean,
): { model: Model; leftOut: string[] } {
  const candidates: Model = {
    sex: ({ sex }) => sex && Number(sex === "male"),
    age: ({ age }) => age,
    ...(hasControls && { role: ({ isControl }: MeasuredSubject) => Number(!isControl) }),
  };
  const model: Model = {};
  const leftOut: string[] = [];
  for (const [name, read] of Object.entries(candidates)) {
    const values = analysed.map(read).filter((value) => value !== undefined);
    const unlike = (at: number): number => values.filter((value) => value !== values[at]).length;
    if (values.length < analysed.length / 2) leftOut.push(`${name} is missing for most or all subjects`);
    else if (unlike(0) === 0) leftOut.push(`all subjects have the same ${name}`);
    else if (Math.min(unlike(0), unlike(1)) < 2) leftOut.push(`only one subject differs in ${name}`);
    else model[name] = read;
  }
  return { model, leftOut };
}

function fitCurves(x: (number | undefined)[], values: (number | undefined)[]): CurveFits {
  const exponential = exponentialRegression(x, values, { band: true });
  const logarithms = values.map((value) => (value === undefined ? value : Math.log(value)));
  return {
    linear: linearRegression(x, values, { band: true }),
    exponential,
    difference: exponential.ok
      ? compareCorrelations(x, values, logarithms)
      : { ...exponential, method: "The comparison of the two fits" },
  };
}

/** Every fit of one index, and apart from them each subject's residual and influence in the fullest model. */
export function fitIndex(
  { subjects }: Cohort,
  values: (number | undefined)[],
  { index, adjusters, sample }: { index: IndexName; adjusters: Model; sample: JackknifeSample },
): { fits: IndexFits; diagnostics: Diagnostic[] } {
  const slopeOf = (model: Model): StatisticalResult<JackknifeDetails> =>
    jackknifeSlope(subjects, values, { index, model, sample });
  const fits: IndexFits = {
    summary: summarise(values.filter((_, at) => subjects[at].rrMs !== undefined)),
    rr: fitCurves(subjects.map(rrOf), values),
    heartRate: fitCurves(subjects.map(heartRateOf), values),
    slope: slopeOf({ RR: rrOf }),
  };

  const model = { RR: rrOf, ...adjusters };
  const columns = Object.entries(model).map(([name, read]) => [name, subjects.map(read)]);
  const fit = multipleRegression(values, Object.fromEntries(columns), { diagnostics: true });
  const diagnostics = (fit.ok && fit.diagnostics) || [];
  if (fit.ok) delete fit.diagnostics;
  if (columns.length > 1) fits.adjusted = { fit, slope: slopeOf(model) };

  if (subjects.some(({ isControl }) => !isControl)) {
    const { controlCount } = sample;
    fits.controlsSlope = jackknifeSlope(
      subjects.filter(({ isControl }) => isControl),
      values.filter((_, at) => subjects[at].isControl),
      {
        index,
        model: { RR: rrOf },
        sample: {
          controlCount,
          subjects: sample.subjects.slice(0, controlCount),
          rows: sample.rows.slice(0, controlCount),
        },
      },
    );
  }
  return { fits, diagnostics };
}
