import { type Result, unavailable } from "../result.js";
import type { Lead, Recording } from "./recording.js";

/**
 * A fault of wiring that can be undone: two electrodes in each other's place, or the sign of every lead. The limb
 * electrodes are RA, LA and LL, and any other is named by its lead.
 */
export type Exchange = "inverted" | [string, string];

const limbs = ["RA", "LA", "LL"];
const limbWords = ["right arm", "left arm", "left leg"];
/** Each limb lead as a sum of the potentials of those limbs. */
const limbLeads = new Map([
  ["I", [-1, 1, 0]],
  ["II", [-1, 0, 1]],
  ["III", [0, -1, 1]],
  ["aVR", [1, -0.5, -0.5]],
  ["aVL", [-0.5, 1, -0.5]],
  ["aVF", [-0.5, -0.5, 1]],
]);

/** The electrodes of an exchange, in words. */
export function electrodesOf(pair: [string, string]): string {
  const [one, other] = pair.map((name) => limbWords[limbs.indexOf(name)] ?? name);
  return `the ${one} and ${other} electrodes`;
}

/** A fault of wiring as a noun phrase, the same whichever electrode is named first. */
export function describeExchange(exchange: Exchange): string {
  if (exchange === "inverted") return "the inversion of every lead";
  const byPlace = (a: string, b: string): number =>
    limbs.indexOf(a) - limbs.indexOf(b) || a.localeCompare(b, "en", { numeric: true });
  return `the exchange of ${electrodesOf(exchange.toSorted(byPlace) as [string, string])}`;
}

/** The electrodes that can be exchanged in a recording of these leads. */
export function electrodeNames(leadNames: string[]): string[] {
  const others = leadNames.filter((name) => !limbLeads.has(name));
  return [...new Set([...(leadNames.length - others.length > 1 ? limbs : []), ...others])];
}

function negated(samplesMv: Float64Array): Float64Array {
  return samplesMv.map((value) => -value);
}

/** A limb lead with any weights: a stored one where that will do, and otherwise a sum of two. */
function limbLead(stored: Lead[], wanted: number[]): Float64Array | undefined {
  const weights = stored.map(({ name }) => limbLeads.get(name) as number[]);
  for (const sign of [1, -1]) {
    const same = stored[weights.findIndex((own) => own.every((weight, i) => sign * weight === wanted[i]))];
    if (same) return sign > 0 ? same.samplesMv : negated(same.samplesMv);
  }
  if (stored.length < 2) return;
  const cross = (one: number[], other: number[]) => one[0] * other[1] - one[1] * other[0];
  const first = cross(wanted, weights[1]) / cross(weights[0], weights[1]);
  const second = cross(weights[0], wanted) / cross(weights[0], weights[1]);
  return stored[0].samplesMv.map((value, i) => first * value + second * stored[1].samplesMv[i]);
}

/** Wilson's terminal is the same whichever limb is which, so the chest leads do not change. */
function exchangeLimbs(leads: Lead[], pair: [string, string]): Result<{ leads: Lead[] }> {
  const [one, other] = pair.map((name) => limbs.indexOf(name));
  const stored = leads.filter(({ name }) => limbLeads.has(name));
  const tooFew = unavailable("the recording has fewer than two limb leads");
  if (stored.length === 0) return tooFew;
  const changed: Lead[] = [];
  for (const lead of leads) {
    const own = limbLeads.get(lead.name);
    const samplesMv = own
      ? limbLead(stored, own.with(one, own[other]).with(other, own[one]))
      : lead.samplesMv;
    if (!samplesMv) return tooFew;
    changed.push({ ...lead, samplesMv });
  }
  return { ok: true, leads: changed };
}

function exchangePair(leads: Lead[], pair: [string, string]): Result<{ leads: Lead[] }> {
  if (pair[0] === pair[1]) return unavailable("they are the same electrode");
  const [one, other] = pair.map((wanted) => leads.findIndex(({ name }) => name === wanted));
  const isLimbPair = pair.every((name) => limbs.includes(name));
  if (isLimbPair && (one < 0 || other < 0)) return exchangeLimbs(leads, pair);
  const bipolar = pair.find((name) => limbLeads.has(name));
  if (bipolar) return unavailable(`${bipolar} is a lead and not an electrode; name two of RA, LA and LL`);
  if (one < 0 || other < 0) return unavailable(`the recording has no lead ${pair[one < 0 ? 0 : 1]}`);
  const moved = (to: number, from: number) => ({ ...leads[to], samplesMv: leads[from].samplesMv });
  const changed = leads.with(one, moved(one, other)).with(other, moved(other, one));
  const hasLimbLeads = leads.some(({ name }) => limbLeads.has(name));
  return isLimbPair && hasLimbLeads ? exchangeLimbs(changed, pair) : { ok: true, leads: changed };
}

/**
 * The recording as it would have been without some exchanges, which are undone in the order given. The result shares
 * the samples of leads that only move. Derived leads other than the six limb leads are not computed again.
 */
export function undoExchanges(recording: Recording, exchanges: Exchange[]): Result<Recording> {
  let { leads } = recording;
  for (const exchange of exchanges) {
    if (exchange === "inverted") {
      leads = leads.map((lead) => ({ ...lead, samplesMv: negated(lead.samplesMv) }));
      continue;
    }
    if (!Array.isArray(exchange) || exchange.length !== 2) {
      return unavailable(`${JSON.stringify(exchange)} is not an exchange; give "inverted" or two electrodes`);
    }
    const changed = exchangePair(leads, exchange);
    if (!changed.ok) return unavailable(`${electrodesOf(exchange)} cannot be exchanged: ${changed.reason}`);
    leads = changed.leads;
  }
  return Object.assign({}, recording, { ok: true as const, leads });
}

/** The leads that hold the signal of some leads, wholly or in part, once exchanges are undone. */
export function leadsAfter(leadNames: string[], followed: string[], exchanges: Exchange[]): string[] {
  if (followed.length === 0) return [];
  const leads = leadNames.map((name) => ({
    name,
    samplesMv: Float64Array.of(followed.includes(name) ? NaN : 0),
  }));
  const moved = undoExchanges({ rateHz: 1, startMs: 0, leads }, exchanges);
  if (!moved.ok) return followed;
  return moved.leads.flatMap(({ name, samplesMv }) => (Number.isNaN(samplesMv[0]) ? name : []));
}
