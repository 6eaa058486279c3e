/** Names exchanged electrodes in a 12-lead ECG, by asking whether undoing an exchange makes the beat far more usual. */
import { kernels } from "../kernel/kernel.js";
import { scratch } from "../kernel/workspace.js";
import { type Outline, outlineLeads } from "./beat-outline.js";
import { type Exchange, undoExchanges } from "./exchanges.js";
import { populationModel } from "./population-model.js";
import type { Recording } from "./recording.js";

/** Slices follow Student's distribution, whose heavy tails leave room for diseased hearts. */
export const degreesOfFreedom = 4;
/** A second fault is sought once the first is undone. */
const mostRounds = 2;

const chest = outlineLeads.slice(2);
const singles: Exchange[] = [
  "inverted",
  ["RA", "LA"],
  ["RA", "LL"],
  ["LA", "LL"],
  ...chest.flatMap((one, i) => chest.slice(i + 1).map((other): Exchange => [one, other])),
];
/** No single exchange brings chest leads in reverse order nearer to the usual, so the three are tried together. */
const reversedChest = [0, 1, 2].map((i): Exchange => [chest[i], chest[5 - i]]);
const candidates = [...singles.map((exchange) => [exchange]), reversedChest];

/** A slice is predicted from a constant and from up to two slices before it. The P wave does not predict the QRS. */
export function firstPredictor(slice: number): number {
  return Math.max(slice - 2, slice < 2 ? 0 : 2);
}

/** Each candidate as the terms of a matrix on the eight leads: what undoing it makes of a recording of unit impulses. */
const matrices = candidates.map((exchanges) => {
  const leads = outlineLeads.map((name, row) => ({
    name,
    samplesMv: Float64Array.from(outlineLeads, (_, column) => Number(row === column)),
  }));
  const undone = undoExchanges({ rateHz: 1, startMs: 0, leads }, exchanges) as Recording;
  return undone.leads.flatMap(({ samplesMv }, row) =>
    [...samplesMv].flatMap((weight, column) => (weight === 0 ? [] : { row, column, weight })),
  );
});
const leadCount = outlineLeads.length;
/** Each slice's errors are its constants plus a matrix times the values from its first predictor to its own last. */
const regressions = populationModel.map((rows, slice) => {
  const terms = (slice + 1 - firstPredictor(slice)) * leadCount;
  const weights = new Float64Array(leadCount * terms);
  rows.forEach((row, lead) => weights.set(row.slice(1), lead * terms));
  return { terms, weights, constants: rows.map(([constant]) => constant) };
});

/** Row after row, each value of an outline as it is with each candidate undone, and last as it stands. */
function trialsOf(values: number[]): Float64Array {
  const columns = candidates.length + 1;
  const trials = scratch(values.length * columns);
  matrices.forEach((terms, candidate) => {
    for (let term = 0; term < terms.length; term++) {
      const { row, column, weight } = terms[term];
      for (let at = 0; at < values.length; at += leadCount)
        trials[(at + row) * columns + candidate] += weight * values[at + column];
    }
  });
  for (let at = 0; at < values.length; at++) trials[(at + 1) * columns - 1] = values[at];
  return trials;
}

/** Of each column of the trials, up to a constant that is the same for all. */
function logLikelihoods(trials: Float64Array): number[] {
  const columns = candidates.length + 1;
  const errors = scratch(leadCount * columns);
  const products = Array<number>(columns).fill(1);
  regressions.forEach(({ terms, weights, constants }, slice) => {
    const predictors = trials.subarray(firstPredictor(slice) * leadCount * columns);
    kernels.multiply([weights, predictors, errors], leadCount, terms, columns, terms, 1);
    for (let column = 0; column < columns; column++) {
      let squares = 0;
      for (let lead = 0; lead < leadCount; lead++) {
        const error = constants[lead] + errors[lead * columns + column];
        squares += error * error;
      }
      products[column] *= degreesOfFreedom + squares;
    }
  });
  return products.map((product) => (-(degreesOfFreedom + leadCount) / 2) * Math.log(product));
}

/** The gain in log-likelihood that names an exchange. Calibrated to flag about 1% of the tuning records. */
function neededGain(exchange: Exchange, isWide: boolean): number {
  // A blocked or paced beat can run backward through the heart, and so look inverted.
  if (exchange === "inverted") return isWide ? 20 : 10;
  // Hardly any heart mimics an exchange of the right arm, which turns the P wave round as well.
  return exchange[0] === "RA" ? 3 : 10;
}

/** The exchanges to undo, in order. */
export function findExchanges(outline: Outline, isWide: boolean): Exchange[] {
  let values = ([] as number[]).concat(...outline);
  const found: Exchange[] = [];
  for (let round = 0; round < mostRounds; round++) {
    const trials = trialsOf(values);
    const likelihoods = logLikelihoods(trials);
    const gains = candidates.map(([exchange], i) => {
      const gain = likelihoods[i] - likelihoods[candidates.length];
      return gain > neededGain(exchange, isWide) ? gain : 0;
    });
    const best = gains.indexOf(Math.max(...gains));
    if (gains[best] === 0) break;
    found.push(...structuredClone(candidates[best]));
    values = values.map((_, at) => trials[at * likelihoods.length + best]);
  }
  return found;
}
