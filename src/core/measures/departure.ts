import { personOf } from "../cohort/people.js";
import { departureMap } from "../maps/departure.js";
import { summariseMaps } from "../maps/summary.js";
import { partOf, shared, type BuiltInMeasure, type Standing } from "./measure.js";
import { references } from "./references.js";

const controlsOf = shared(({ subjects }: Standing["cohort"]) => {
  const maps = new Map(subjects.filter((d) => d.isControl).map((d) => [personOf(d), d.integrals.qrst]));
  return { maps, summary: summariseMaps([...maps.values()]) };
});

export const departure: BuiltInMeasure = {
  column: "departure_index",
  label: "departure index",
  unit: "SD",
  digits: 2,
  meaning:
    "the mean over the points of the absolute difference between the subject's QRST map and the mean of the controls other than the subject, in their standard deviations",
  reference: references.fereniec,
  compare({ subject, cohort }) {
    const { maps, summary } = controlsOf(cohort);
    return partOf(
      departureMap(subject.integrals.qrst, summary, maps.get(personOf(subject))),
      ({ index }) => index,
    );
  },
};
