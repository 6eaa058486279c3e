import { measureBeat, measureInput } from "../cohort/measure-beat.js";
import { personOf } from "../cohort/people.js";
import type { SubjectDetail } from "../cohort/subject-detail.js";
import type { Cohort, Measures } from "../cohort/subject.js";
import { RepolarError } from "../errors.js";
import type { AcmMeasures } from "../indices/acm.js";
import { canServeAsControl, type AlphaRule } from "../indices/vulnerability/comparison.js";
import { Tally, type VulnerabilityIndices } from "../indices/vulnerability/tally.js";
import type { IntegralMaps, Projection } from "../maps/map-types.js";
import { chooseProjection } from "../maps/projection.js";
import { beatValues, standingValues, subjectValues } from "../measures/evaluate.js";
import { builtInMeasures } from "../measures/list.js";
import type { MeasureInput, MeasureValues } from "../measures/measure.js";
import { unavailable, type Result } from "../result.js";
import type { BeatAnalysis } from "../signal/beat-types.js";
import type { Exchange } from "../signal/exchanges.js";
import type { Recording } from "../signal/recording.js";
import { rewire, stepsBetween } from "./rewire.js";

export type Remeasured = MeasureInput & Measures & { acm: Result<AcmMeasures> };

type RecordedDetail = SubjectDetail & { beat: BeatAnalysis };

function projectionWithout(
  { beat, projection, layout }: RecordedDetail,
  badLeads: string[],
  rewired?: Recording,
): Result<Projection> {
  const isAsBuilt =
    // An estimate of the torso is fitted to the beat.
    !(rewired && projection?.method === "estimated") &&
    badLeads.length === beat.leadFaults.length &&
    beat.leadFaults.every(({ lead }) => badLeads.includes(lead));
  if (isAsBuilt && projection) return { ok: true, ...projection };
  // A site holds a transfer matrix only as the weights of a subject whose leads were all sound.
  const transfer = projection?.method === "supplied" ? projection : undefined;
  if (!projection || transfer?.rebuiltLeads.length)
    return unavailable("only the next build can make maps from these leads");
  const representative = rewired ?? beat.representative;
  const leadNames = representative.leads.map(({ name }) => name);
  return chooseProjection({ leadNames, layout, transfer, badLeads, beat: representative });
}

/** Measures a subject's representative beat again, with other marks, and other full lists of faulty leads and of exchanges. */
export function remeasure(
  detail: RecordedDetail,
  { tOffsetMs, ...qrs }: BeatAnalysis["marks"],
  badLeads: string[],
  undo: Exchange[] = detail.beat.undone,
): Result<Remeasured> {
  if (tOffsetMs === undefined) return unavailable("there is no T offset");
  const marks = { ...qrs, tOffsetMs };
  const beat = rewire(detail.beat, undo);
  if (!beat.ok) return beat;
  const { representative } = beat;
  const isRewired = stepsBetween(detail.beat.undone, undo).length > 0;
  const projection = projectionWithout(detail, badLeads, isRewired ? representative : undefined);
  if (!projection.ok) return projection;
  try {
    const input = measureInput(representative, marks, projection, badLeads);
    return { ok: true, ...input, ...measureBeat(input) };
  } catch (error) {
    if (error instanceof RepolarError) return unavailable(error.fault.cause);
    throw error;
  }
}

/** The vulnerability indices of a subject's new QRST map against a cohort's controls, its own person aside. */
export function indicesWithin(
  { subjects }: Cohort,
  person: string,
  { qrst }: IntegralMaps,
  rule: AlphaRule,
): VulnerabilityIndices {
  const tally = new Tally(qrst, rule);
  subjects.forEach((other, position) => {
    if (other.isControl && personOf(other) !== person && canServeAsControl(other.integrals))
      tally.compare(other.integrals, position);
  });
  return tally.indices();
}

const reviewed = builtInMeasures.filter(({ inReview }) => inReview);

/** The values of the review page's measures after an edit. Those that depend on the controls need the cohort. */
export function editedValues(
  { id, person = id, rrMs }: { id: string; person?: string; rrMs?: number },
  remeasured: Remeasured,
  cohort: Cohort | undefined,
  rule: AlphaRule,
): MeasureValues["values"] {
  const input = { ...remeasured, rrMs };
  const own = subjectValues({ ...input, ...beatValues(input, reviewed) }, reviewed);
  if (cohort?.pointSet.key !== input.pointSet.key) return own.values;
  // The edited subject stands beside the controls, and its old maps are not among them.
  const subject = { id, isControl: false, covariates: {}, ...input, ...own };
  const subjects = [...cohort.subjects.filter((other) => personOf(other) !== person), subject];
  const indices = indicesWithin(cohort, person, input.integrals, rule);
  return { ...own.values, ...standingValues({ subject, indices, cohort: { subjects } }, reviewed).values };
}
