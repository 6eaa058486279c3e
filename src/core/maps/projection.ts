import { kernels } from "../kernel/kernel.js";
import { inWorkspace, scratchRows } from "../kernel/workspace.js";
import { unavailable, type Result } from "../result.js";
import type { Recording } from "../signal/recording.js";
import { listSome } from "../text.js";
import type { Layout, PointSet, Projection, TransferMatrix } from "./map-types.js";
import { estimatedProjection, fitToBeat } from "./torso.js";
import { suppliedProjection } from "./transfer.js";
import { isTwelveLead, leadWithSharedFault, twelveLeadProjection } from "./twelve-lead.js";
import { leadsRead } from "./weights.js";

export interface ProjectionOptions {
  /** The leads that the recording stores. */
  leadNames: string[];
  layout?: Layout;
  /** Wins over the layout, which then only helps to rebuild faulty leads. */
  transfer?: TransferMatrix;
  /** Faulty leads, which the projection must not read. Default none. */
  badLeads?: string[];
  /**
   * The baseline-corrected beat. With it the default estimate fits the level of the heart, and a rebuilt limb lead
   * is checked for repeating the fault that it should mend.
   */
  beat?: Recording;
}

/** Orders e2 before e10, the same in every locale. */
function byName(first: string, second: string): number {
  const [a, b] = [first, second].map(
    (name) => `${name.replace(/\d+/g, (digits) => digits.padStart(12, "0"))}\0${name}`,
  );
  return a < b ? -1 : Number(a > b);
}

/** The points of maps that hold leads as they are. */
export function leadPointSet(leadNames: string[]): PointSet {
  const names = leadNames.toSorted(byName);
  return { kind: "leads", key: `leads:${names.join(",")}`, names };
}

function leadProjection(leadNames: string[], badLeads: string[]): Result<Projection> {
  const pointSet = leadPointSet(leadNames.filter((name) => !badLeads.includes(name)));
  const count = pointSet.names.length;
  if (count === 0) return unavailable("no lead is sound");
  const weights = new Float64Array(count * count);
  for (let index = 0; index < count; index++) weights[index * count + index] = 1;
  const left = `Faulty leads cannot be rebuilt without a layout, so the maps lack ${listSome(badLeads)} and are compared only with maps that lack the same.`;
  const warnings = badLeads.length > 0 ? [left] : [];
  return {
    ok: true,
    pointSet,
    method: "leads",
    leadNames: pointSet.names,
    weights,
    rebuiltLeads: [],
    warnings,
  };
}

function build({ leadNames, layout, transfer, badLeads = [] }: ProjectionOptions): Result<Projection> {
  const repeated = leadNames.find((name, index) => leadNames.indexOf(name) < index);
  if (repeated !== undefined) return unavailable(`two leads are named ${repeated}`);
  const faulty = leadNames.filter((name) => badLeads.includes(name));
  if (transfer) return suppliedProjection(leadNames, faulty, transfer, layout);
  if (layout) return estimatedProjection(leadNames, faulty, layout);
  return isTwelveLead(leadNames)
    ? twelveLeadProjection(leadNames, faulty)
    : leadProjection(leadNames, faulty);
}

const remembered = new Map<string, { transferWeights?: Float64Array; projection: Result<Projection> }>();
const mostRemembered = 32;

function sameValues(first?: Float64Array, second?: Float64Array): boolean {
  if (!first || !second) return first === second;
  return first.length === second.length && first.every((value, index) => value === second[index]);
}

/** Goes by content, since a worker gets a fresh copy of the layout with each subject. */
function buildOnce(options: ProjectionOptions): Result<Projection> {
  const { leadNames, layout, transfer, badLeads = [] } = options;
  const key = JSON.stringify([leadNames, badLeads, layout, transfer?.leadNames]);
  let entry = remembered.get(key);
  remembered.delete(key);
  if (!entry || !sameValues(entry.transferWeights, transfer?.weights)) {
    entry = { transferWeights: transfer?.weights.slice(), projection: build(options) };
  }
  remembered.set(key, entry);
  if (remembered.size > mostRemembered) remembered.delete([...remembered.keys()][0]);
  return entry.projection;
}

/**
 * Chooses the points of a recording's maps and the step that leads to them: the grid with a transfer matrix or
 * a layout, nine points for a 12-lead ECG, and otherwise the leads as they are, sorted by name. Recordings with
 * the same leads may share the result, so do not change it.
 */
export function chooseProjection(options: ProjectionOptions): Result<Projection> {
  const projection = buildOnce(options);
  if (!projection.ok || !options.beat) return projection;
  if (projection.method === "estimated") return { ...fitToBeat(projection, options.beat), ok: true };
  if (projection.method !== "twelve-lead") return projection;
  const shared = leadWithSharedFault(projection, options.beat);
  if (shared === undefined) return projection;
  return unavailable(`lead ${shared} is faulty, and the other limb leads repeat its fault`);
}

/** A recording with one "lead" for each map point. To measure maps it is cheaper to pass the projection on. */
export function project(projection: Projection, recording: Recording): Recording {
  const sources = leadsRead(recording, projection);
  const { length } = sources[0].samplesMv;
  const leads = inWorkspace(() => {
    const [sums, ...copies] = scratchRows(sources.length + 1, length);
    copies.forEach((copy, lead) => copy.set(sources[lead].samplesMv));
    return projection.pointSet.names.map((name, point) => {
      sums.fill(0);
      copies.forEach((source, lead) => {
        const weight = projection.weights[point * sources.length + lead];
        if (weight !== 0) kernels.addScaled([source, sums], length, weight);
      });
      return { name, samplesMv: sums.slice() };
    });
  });
  return { rateHz: recording.rateHz, startMs: recording.startMs, leads };
}
