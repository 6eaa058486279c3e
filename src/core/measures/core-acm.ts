import { partOf, type BuiltInMeasure } from "./measure.js";

const common = { family: "core ACM", isOurs: true };

export const coreAcm: BuiltInMeasure[] = [
  {
    ...common,
    column: "acm_core_mean_r",
    label: "core ACM mean r",
    digits: 3,
    meaning:
      "the mean of Pearson's r between 21 maps over the interval around the T peak where a map's spatial SD is at least 25% of the peak's, starting no sooner than 30 ms after the QRS offset",
    inOverview: true,
    read: ({ coreAcm }) => partOf(coreAcm, ({ meanR }) => meanR),
  },
  {
    ...common,
    column: "acm_core_type",
    label: "core ACM type",
    meaning: "the type of the core ACM, by the rule of the ACM type",
    isCategory: true,
    inReview: true,
    read: ({ coreAcm }) => partOf(coreAcm, ({ type }) => type),
  },
];
