/** What a declaration of a measure holds. Result files, pages and the Methods text follow from these alone. */
import type { MeasuredSubject, Measures } from "../cohort/subject.js";
import type { VulnerabilityIndices } from "../indices/vulnerability/index.js";
import type { IntegralMaps, PointSet, Projection } from "../maps/map-types.js";
import type { Result, Unavailable } from "../result.js";
import type { Marks, Recording } from "../signal/recording.js";

export interface MeasureLabels {
  /** Its name in results.csv. */
  column: string;
  /** As it stands inside a sentence. */
  label: string;
  unit?: string;
  /** The decimal places on a page. Default: three significant digits. */
  digits?: number;
  /** Its definition, as a phrase that can follow "it is". */
  meaning?: string;
  /** The publication to cite. */
  reference?: string;
}

/** One subject's beat and maps. In a study of ready-made maps, `beat`, `marks` and `projection` are absent. */
export interface MeasureInput {
  /** The representative beat: unfiltered, baseline-corrected, and without its faulty leads. */
  beat: Recording;
  marks: Marks;
  /** From the subject table, or else from the recording. A single beat has none of its own. */
  rrMs?: number;
  integrals: IntegralMaps;
  pointSet: PointSet;
  projection: Projection;
}

/** The default export of a file in a study's measures/ folder is one of these, or a list of them. */
export interface Measure extends MeasureLabels {
  compute(input: MeasureInput): number | Unavailable | null | undefined;
}

/** Each is false when absent. */
export interface MeasureTraits {
  /** Whether its values are names of groups rather than numbers. */
  isCategory: boolean;
  /** Whether repolar defines it, rather than a publication. */
  isOurs: boolean;
  /** Whether the overview's cohort table shows it. */
  inOverview: boolean;
  /** Whether the review page shows it beside the marks. */
  inReview: boolean;
}

/** A measure of one study, as plain data. */
export interface MeasureInfo extends MeasureLabels, MeasureTraits {
  /** Its key in a subject's `values`. It differs from `column` only where a covariate has taken that name. */
  name: string;
  /** Whether it comes from the study's measures/ folder. */
  isOwn: boolean;
  /** Whether it depends on the controls, so that subjects are not independent observations of it. */
  sharesControls: boolean;
}

export type Outcome = number | string | Unavailable | undefined;

/** A subject among those that it is compared with. */
export interface Standing {
  subject: MeasuredSubject;
  indices: VulnerabilityIndices;
  /** The subjects on its point set, itself among them. */
  cohort: { subjects: readonly MeasuredSubject[] };
}

/** A measure of the package. It has `compute`, `read` or both, or else `compare`. */
export interface BuiltInMeasure extends MeasureLabels, Partial<MeasureTraits> {
  meaning: string;
  /** What a note calls it and the measures that are empty whenever it is. Default: its label. */
  family?: string;
  /** From the beat. It runs in the worker threads, and its value is cached. */
  compute?(input: MeasureInput): Outcome;
  /** From what is kept of every subject. Beside `compute`, it serves ready-made maps alone. */
  read?(subject: Measures): Outcome;
  compare?(standing: Standing): Outcome;
}

export interface MeasureValues {
  /** By each measure's `name`. */
  values: Record<string, number | string>;
  /** The reason for each family of measures that has no value. */
  whyEmpty: Record<string, string>;
}

export const noBeat: Unavailable = { ok: false, reason: "ready-made maps have no beat" };

export const offGrid: Unavailable = { ok: false, reason: "the maps do not lie on the torso grid" };

/** A part of a result, or the reason why there is none. What only a beat gives is absent for ready-made maps. */
export function partOf<T>(result: Result<T> | undefined, part: (found: T) => Outcome): Outcome {
  return result?.ok ? part(result) : (result ?? noBeat);
}

/** Lets several measures share one computation on the same input. */
export function shared<Input extends object, T>(compute: (input: Input) => T): (input: Input) => T {
  const known = new WeakMap<Input, T>();
  return (input) => {
    if (!known.has(input)) known.set(input, compute(input));
    return known.get(input) as T;
  };
}
