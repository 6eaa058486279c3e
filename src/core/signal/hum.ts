import { scratchRows } from "../kernel/workspace.js";

const mainsFrequenciesHz = [50, 60];
const harmonics = 3;
/** The fit keeps near the QRS complex, so that a mains frequency slightly off its nominal value still fits. */
const nearestMs = 70;
const farthestMs = 270;
/** A sinusoid is hum when it explains this share of the fast activity in all leads. */
const humShare = 0.3;

/**
 * Subtracts mains hum from a beat in place. A sinusoid is fitted either side of the QRS complex at index `centre`
 * and carried through it, because a notch filter would ring there and move the marks.
 */
export function removeHum(leads: Float64Array[], stepMs: number, centre: number): void {
  const { length } = leads[0];
  const quiet: number[] = [];
  for (let i = 2; i < length - 2; i++) {
    const distanceMs = Math.abs(i - centre) * stepMs;
    if (distanceMs >= nearestMs && distanceMs <= farthestMs) quiet.push(i);
  }
  if (quiet.length * stepMs < 100) return;
  for (const mainsHz of mainsFrequenciesHz) {
    const turn = (2 * Math.PI * mainsHz * stepMs) / 1000;
    if (!removeSinusoid(leads, quiet, turn)) continue;
    for (let harmonic = 2; harmonic <= harmonics; harmonic++) removeSinusoid(leads, quiet, harmonic * turn);
  }
}

/** Subtracts a sinusoid that turns by `turn` radians a sample, if it is there, and says whether it was. */
function removeSinusoid(leads: Float64Array[], quiet: number[], turn: number): boolean {
  if (turn > 0.9 * Math.PI) return false;
  const { length } = leads[0];
  const [cosine, sine] = scratchRows(2, length);
  const [turnCosine, turnSine] = [Math.cos(turn), Math.sin(turn)];
  cosine[0] = 1;
  for (let i = 1; i < length; i++) {
    cosine[i] = cosine[i - 1] * turnCosine - sine[i - 1] * turnSine;
    sine[i] = sine[i - 1] * turnCosine + cosine[i - 1] * turnSine;
  }
  const fits = fitSinusoid(leads, quiet, cosine, sine);
  if (!(fits.reduce((excess, fit) => excess + fit.explained - humShare * fit.total, 0) > 0)) return false;
  const gain = 2 * turnCosine - 2;
  fits.forEach(({ inPhase, inQuadrature }, row) => {
    for (let i = 0; i < length; i++) leads[row][i] -= (inPhase * cosine[i] + inQuadrature * sine[i]) / gain;
  });
  return true;
}

/** Least squares on second differences, in which P and T waves all but vanish. */
function fitSinusoid(leads: Float64Array[], quiet: number[], cosine: Float64Array, sine: Float64Array) {
  let cc = 0;
  let cs = 0;
  let ss = 0;
  for (let at = 0; at < quiet.length; at++) {
    const i = quiet[at];
    cc += cosine[i] * cosine[i];
    cs += cosine[i] * sine[i];
    ss += sine[i] * sine[i];
  }
  return leads.map((lead) => {
    let yc = 0;
    let ys = 0;
    let total = 0;
    for (let at = 0; at < quiet.length; at++) {
      const i = quiet[at];
      const bend = lead[i - 1] - 2 * lead[i] + lead[i + 1];
      yc += bend * cosine[i];
      ys += bend * sine[i];
      total += bend * bend;
    }
    const inPhase = (yc * ss - ys * cs) / (cc * ss - cs * cs);
    const inQuadrature = (ys * cc - yc * cs) / (cc * ss - cs * cs);
    return { inPhase, inQuadrature, explained: inPhase * yc + inQuadrature * ys, total };
  });
}
