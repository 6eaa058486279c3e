import { type Scatter, measureScatter } from "./averaging.js";
import type { PlannedCut } from "./baseline.js";
import type { BeatOptions } from "./beat-types.js";
import type { Waves } from "./delineation.js";
import type { FoundBeats } from "./find-beats.js";
import type { InspectedLead } from "./lead-faults.js";
import { type Result, unavailable } from "../result.js";
import { isDense, markingLeads } from "./screening.js";
import { middleValue } from "./series.js";
import { scatterStepMs, findOutliers } from "./template.js";

export interface Selection {
  /** Indices of the complexes that make the representative beat. */
  used: number[];
  /** The complex on whose clock it stands. */
  anchor: number;
  /** Of the fit beats; absent when there is only one. */
  scatter?: Scatter;
  /** The lead that changes from beat to beat much more than the others, though not enough to be given up. */
  restlessLead?: string;
}

/**
 * Gives up the leads that change from beat to beat far more than the others, and by much beside the beat's size.
 * Returns the name of a milder case.
 */
function findUnsteadyLeads(leads: InspectedLead[], { leadDistancesMv, sizeMv }: Scatter): string | undefined {
  const usualMv = middleValue(leadDistancesMv);
  const limitMv = Math.max(6 * usualMv, (isDense(leads) ? 0.5 : 1.5) * sizeMv);
  const marking = markingLeads(leads);
  for (const [i, lead] of marking.entries()) if (leadDistancesMv[i] > limitMv) lead.fault = "noisy";
  return marking.find((_, i) => leadDistancesMv[i] > Math.max(4 * usualMv, 0.4 * sizeMv))?.name;
}

/** Rejects the beats that are cut off, crowded or noisy, and chooses among the rest.  */
export function selectBeats(
  leads: InspectedLead[],
  rateHz: number,
  { complexes, marked }: FoundBeats,
  cuts: PlannedCut[],
  waves: Waves,
  choice: NonNullable<BeatOptions["beat"]>,
): Result<Selection> {
  // The hair's breadth keeps a mark on the first or last sample inside the recording despite rounding.
  const measured = {
    from: Math.floor((waves.qrsOnsetMs * rateHz) / 1000 + 1e-5),
    to: Math.ceil((waves.endMs * rateHz) / 1000 - 1e-5),
  };
  const fitBeats = () => [...complexes.keys()].filter((i) => !complexes[i].rejection);
  const last = leads[0].samplesMv.length - 1;
  for (const i of fitBeats()) {
    const { at } = complexes[i];
    if (at + measured.from < 0 || at + measured.to > last) complexes[i].rejection = "cut off";
    else if (i !== marked && complexes[i + 1]?.at < at + measured.to) complexes[i].rejection = "crowded";
  }
  const whole = fitBeats();
  if (whole.filter((i) => !cuts[i].lack).length >= Math.max(1, whole.length / 4)) {
    for (const i of whole) complexes[i].rejection = cuts[i].lack;
  }

  const stride = Math.ceil((scatterStepMs * rateHz) / 1000);
  const scatterOf = (beats: number[]) =>
    measureScatter(
      markingLeads(leads).map(({ samplesMv }) => samplesMv),
      beats.map((i) => cuts[i]),
      measured,
      stride,
    );
  let fit = fitBeats();
  let scatter = fit.length > 1 ? scatterOf(fit) : undefined;

  // A wild beat hides milder ones by pulling the mean, so look twice.
  for (let look = 0; look < 2 && scatter && fit.length >= 3; look++) {
    const outliers = findOutliers(scatter);
    if (!outliers.includes(true)) break;
    for (const i of fit.filter((_, row) => outliers[row])) complexes[i].rejection = "noisy";
    fit = fitBeats();
    scatter = scatterOf(fit);
  }
  const restlessLead = scatter && fit.length >= 3 ? findUnsteadyLeads(leads, scatter) : undefined;
  const common = { ok: true as const, scatter, restlessLead };

  if (typeof choice === "number") {
    const chosen = complexes[choice - 1];
    if (!chosen)
      return unavailable(
        `there is no beat ${choice}, because the number of beats found is ${complexes.length}`,
      );
    if (!chosen.normal || (chosen.rejection && !whole.includes(choice - 1))) {
      return unavailable(`beat ${choice} is ${chosen.rejection}; choose another`);
    }
    return { ...common, used: [choice - 1], anchor: marked ?? choice - 1 };
  }
  if (marked !== undefined && (choice === "single" || fit.length === 0)) {
    return { ...common, used: [marked], anchor: marked };
  }
  if (fit.length === 0) return unavailable("no beat is complete and clean");
  const distancesMv = scatter?.distancesMv ?? [0];
  // Two beats are equally far from their mean, and rounding must not choose between them.
  const typical = fit.length === 2 ? fit[0] : fit[distancesMv.indexOf(Math.min(...distancesMv))];
  return { ...common, used: choice === "single" ? [typical] : fit, anchor: marked ?? typical };
}
