import { type Recording, sampleCountOf } from "./recording.js";

/** The root mean square over the leads at each sample, in mV. Missing samples are left out. */
export function rmsCurve(recording: Recording): Float64Array {
  const curve = new Float64Array(sampleCountOf(recording));
  const present = new Uint32Array(curve.length);
  for (const { samplesMv } of recording.leads) {
    for (let i = 0; i < curve.length; i++) {
      if (Number.isNaN(samplesMv[i])) continue;
      curve[i] += samplesMv[i] * samplesMv[i];
      present[i]++;
    }
  }
  for (let i = 0; i < curve.length; i++) curve[i] = Math.sqrt(curve[i] / present[i]);
  return curve;
}
