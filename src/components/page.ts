/** `repolar/page`: the small set with which a notebook is written. docs/pages.md describes each, and all are kept for good. */
export { flagLabels } from "../core/cohort/flags.js";
export { nameOfPoint } from "../core/maps/measures.js";
export { cautionNote } from "../core/reports/caution.js";
export { scenarioName } from "../core/reports/names.js";
export { formatInterval, formatNumber, formatP, formatPValue } from "../core/stats/format.js";
export { list, percent, plural, shareOf } from "../core/text.js";
export { figure, type FigureOptions } from "./common/figure.js";
export { filled, lackNotice } from "./common/lack.js";
export { frame, palette, spread, subjectTip } from "./common/plot-options.js";
export { openStudy, type PageStudy } from "./common/study.js";
export { table, type Column, type TableOptions } from "./common/table.js";
export { testTable } from "./common/test-table.js";
export { alphaNote, notice, pointSetNote, subjectLink } from "./common/text.js";
export { equivalenceVerdict, evidence, isSignificant, soundNote, verdict } from "./common/verdict.js";
export { analysisControls, type Choice } from "./controls/analysis-controls.js";
export { changedAnalysisNotice } from "./controls/changed-notice.js";
export { rerun } from "./controls/rerun.js";
export * from "./maps/index.js";
