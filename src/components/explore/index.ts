export { exploreControls, exploreParts, type ExploreChoice } from "./explore-view.js";
export { rocPlot, type RocLine } from "./figures.js";
export { outcomeAnalysis, survivalAnalysis, withinPeopleAnalysis } from "./sections.js";
export { patientComparison } from "./patients.js";
