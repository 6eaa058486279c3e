export { viRrPaperAnalysis, viRrVerdict } from "./paper.js";
export { viRrResiduals } from "./residuals.js";
export { viRrSlopes } from "./slopes.js";
