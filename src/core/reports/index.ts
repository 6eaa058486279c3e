/** `repolar/reports`: what a report's analysis module needs beside `repolar`, `repolar/stats` and Arquero. */
export { paperAcmRule } from "../indices/acm-cells.js";
export type { ReportInput } from "./run.js";
export { acmReadings, acmScenarios, acmTable, coreAcmReadings, negativeCells } from "./tools/acm-readings.js";
export { codeAdjusters } from "./tools/adjusters.js";
export { chooseAgeGroups } from "./tools/age-groups.js";
export { judgeContrast } from "./tools/contrast.js";
export { controlCountCurve } from "./tools/control-count.js";
export { withHolm } from "./tools/holm.js";
export { sharedControlsJackknife } from "./tools/jackknife.js";
export { lacks } from "./tools/lacks.js";
export { meanMap } from "./tools/mean-map.js";
export { relabelGroups } from "./tools/relabelling.js";
export { typeTrend } from "./tools/type-trend.js";
