/** `repolar/components`: all that a page may import. Analysts copy the built-in pages, so none of it can be removed. */

// For any page.
export * from "./charts/index.js";
export * from "./common/index.js";
export { changedAnalysisNotice } from "./controls/index.js";
export * from "./maps/index.js";

// The sections of the built-in pages.
export * from "./acm-sex/index.js";
export { exploreControls, exploreView, patientComparison } from "./explore/index.js";
export * from "./gallery/index.js";
export * from "./methods/index.js";
export * from "./overview/index.js";
export * from "./papers/index.js";
export * from "./review/index.js";
export * from "./simulation/index.js";
export * from "./subject/index.js";
export * from "./v-index/index.js";
export * from "./vi-age/index.js";
export * from "./vi-rr/index.js";
export * from "./vulnerability/index.js";
