export { figure, type FigureOptions } from "./figure.js";
export { loadStudy, wholeStudyOffer, type Study } from "./study-rows.js";
export type { PageStudy } from "./study.js";
export { table, type Column, type TableOptions } from "./table.js";
export { notice, pointSetNote, subjectLink } from "./text.js";
