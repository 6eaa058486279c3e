import { partOf, type BuiltInMeasure } from "./measure.js";
import { references } from "./references.js";

const family = "V-index";

export const vIndex: BuiltInMeasure[] = [
  {
    family,
    column: "v_index_ms",
    label: "V-index",
    unit: "ms",
    meaning: "the spread of repolarisation times, estimated from beat-to-beat changes of the T wave",
    reference: references.vIndex,
    inOverview: true,
    read: ({ vIndex }) => partOf(vIndex, ({ vIndexMs }) => vIndexMs),
  },
  {
    family,
    column: "v_index_low_ms",
    label: "lower limit of the V-index",
    unit: "ms",
    meaning: "the lower end of the V-index's 95% bootstrap interval",
    read: ({ vIndex }) => partOf(vIndex, ({ lowMs }) => lowMs),
  },
  {
    family,
    column: "v_index_high_ms",
    label: "upper limit of the V-index",
    unit: "ms",
    meaning: "the upper end of the V-index's 95% bootstrap interval",
    read: ({ vIndex }) => partOf(vIndex, ({ highMs }) => highMs),
  },
  {
    family,
    column: "v_index_beats",
    label: "count of V-index beats",
    digits: 0,
    meaning: "the number of beats used for the V-index",
    read: ({ vIndex }) => partOf(vIndex, ({ beats }) => beats),
  },
];
