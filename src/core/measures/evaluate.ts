/** Runs the declared measures: on a beat, on what is kept of a subject, and on a cohort. */
import type { MeasuredSubject, Measures } from "../cohort/subject.js";
import { vulnerabilityIndices, type VulnerabilityIndices } from "../indices/vulnerability/index.js";
import type { VulnerabilityOptions } from "../indices/vulnerability/all-pairs.js";
import { builtInMeasures } from "./list.js";
import {
  noBeat,
  type BuiltInMeasure,
  type MeasureInput,
  type MeasureValues,
  type Outcome,
  type Standing,
} from "./measure.js";

/** Sorts the outcomes of some measures into values and reasons, after any that are known already. */
export function evaluate<Declared extends Pick<BuiltInMeasure, "column" | "label" | "family">>(
  measures: readonly Declared[],
  outcomeOf: (measure: Declared) => Outcome,
  known?: Partial<MeasureValues>,
): MeasureValues {
  const values = Object.entries(known?.values ?? {});
  const whyEmpty = Object.assign({}, known?.whyEmpty);
  for (const measure of measures) {
    const outcome = outcomeOf(measure);
    const family = measure.family ?? measure.label;
    if (typeof outcome === "object") whyEmpty[family] ??= outcome.reason;
    else if (typeof outcome === "number" && !Number.isFinite(outcome))
      whyEmpty[family] ??= "the result is not a finite number";
    else if (outcome !== undefined) values.push([measure.column, outcome]);
  }
  // An object that is given this many keys one by one takes several times the memory.
  return { values: Object.fromEntries(values), whyEmpty };
}

export function beatValues(input: MeasureInput, measures = builtInMeasures): MeasureValues {
  return evaluate(measures, (measure) => measure.compute?.(input));
}

/** All of a subject's values that need no other subject: those that it holds from its beat, and the rest. */
export function subjectValues(subject: Measures, measures = builtInMeasures): MeasureValues {
  const hasBeat = subject.qtMs !== undefined;
  // A copy, so that what the measures share is freed as soon as they are done.
  const input = { ...subject };
  function outcomeOf({ compute, read }: BuiltInMeasure): Outcome {
    if (!compute) return read?.(input);
    if (!hasBeat) return read ? read(input) : noBeat;
  }
  return evaluate(measures, outcomeOf, subject);
}

export function standingValues(standing: Standing, measures = builtInMeasures): MeasureValues {
  return evaluate(measures, (measure) => measure.compare?.(standing));
}

export interface CohortOptions extends VulnerabilityOptions {
  /** The vulnerability indices of these same subjects, if they are known already. */
  indices?: VulnerabilityIndices[];
}

/**
 * The measures that depend on the controls, for each of some subjects on one point set: the vulnerability
 * indices, the relative indices and the departure index. Only these subjects serve as controls.
 */
export function cohortMeasures(
  subjects: readonly MeasuredSubject[],
  { alpha, indices = vulnerabilityIndices(subjects, { alpha }) }: CohortOptions = {},
): MeasureValues[] {
  const cohort = { subjects };
  return subjects.map((subject, at) => standingValues({ subject, indices: indices[at], cohort }));
}
