export { acmSexAnalysis, acmSexControls, type AcmSexChoices } from "./controls.js";
export { acmSexFigures } from "./figures.js";
export { acmSexTables } from "./tables.js";
