import type { SubjectDetail } from "../cohort/subject-detail.js";
import type { Cohort } from "../cohort/subject.js";
import { RepolarError } from "../errors.js";
import { measureAcm, type AcmMeasures } from "../indices/acm.js";
import { canServeAsControl, type AlphaRule } from "../indices/vulnerability/comparison.js";
import { Tally, type VulnerabilityIndices } from "../indices/vulnerability/tally.js";
import { integralMaps } from "../maps/integrals.js";
import type { IntegralMaps, Projection } from "../maps/map-types.js";
import { chooseProjection } from "../maps/projection.js";
import { unavailable, type Result } from "../result.js";
import type { BeatAnalysis } from "../signal/beat-types.js";
import type { Marks } from "../signal/recording.js";

export interface Remeasured {
  projection: Projection;
  marks: Marks;
  integrals: IntegralMaps;
  acm: Result<AcmMeasures>;
}

type RecordedDetail = SubjectDetail & { beat: BeatAnalysis };

function projectionWithout(
  { beat, projection, layout }: RecordedDetail,
  badLeads: string[],
): Result<Projection> {
  const isAsBuilt =
    badLeads.length === beat.leadFaults.length &&
    beat.leadFaults.every(({ lead }) => badLeads.includes(lead));
  if (isAsBuilt && projection) return { ok: true, ...projection };
  // A site holds a transfer matrix only as the weights of a subject whose leads were all sound.
  const transfer = projection?.method === "supplied" ? projection : undefined;
  if (!projection || transfer?.rebuiltLeads.length)
    return unavailable("only the next build can make maps from these leads");
  const { representative } = beat;
  const leadNames = representative.leads.map(({ name }) => name);
  return chooseProjection({ leadNames, layout, transfer, badLeads, beat: representative });
}

/** Measures a subject's representative beat again, with other marks and another full list of faulty leads. */
export function remeasure(
  detail: RecordedDetail,
  { tOffsetMs, ...qrs }: BeatAnalysis["marks"],
  badLeads: string[],
): Result<Remeasured> {
  if (tOffsetMs === undefined) return unavailable("there is no T offset");
  const marks = { ...qrs, tOffsetMs };
  const projection = projectionWithout(detail, badLeads);
  if (!projection.ok) return projection;
  const { representative } = detail.beat;
  try {
    const integrals = integralMaps(representative, marks, projection);
    return { ok: true, projection, marks, integrals, acm: measureAcm(representative, marks, projection) };
  } catch (error) {
    if (error instanceof RepolarError) return unavailable(error.fault.cause);
    throw error;
  }
}

/** The vulnerability indices of a subject's new QRST map against a cohort's controls, its own old maps aside. */
export function indicesWithin(
  { subjects }: Cohort,
  id: string,
  { qrst }: IntegralMaps,
  rule: AlphaRule,
): VulnerabilityIndices {
  const tally = new Tally(qrst, rule);
  subjects.forEach((other, position) => {
    if (other.isControl && other.id !== id && canServeAsControl(other.integrals))
      tally.compare(other.integrals, position);
  });
  return tally.indices();
}
