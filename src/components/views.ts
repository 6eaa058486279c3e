/** `repolar/views`: the large, interactive parts of the site. Analysts copy the pages that use them, so none can be removed. */
export { loadStudy, wholeStudyOffer, type Study } from "./common/study-rows.js";
export { exploreControls, exploreParts, patientComparison } from "./explore/index.js";
export { outcomeAnalysis, survivalAnalysis, withinPeopleAnalysis } from "./explore/index.js";
export * from "./gallery/index.js";
export * from "./methods/index.js";
export * from "./papers/index.js";
export * from "./review/index.js";
export * from "./simulation/index.js";
export * from "./subject/index.js";
