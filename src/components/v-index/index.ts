export { vIndexBesideVi, vIndexGroups, vIndexHalves, vIndexTables } from "./cohort.js";
export { vIndexModelControl, vIndexModelFigure, type VIndexModelSettings } from "./model-panel.js";
export { vIndexSteps, vIndexSubjectControl } from "./subject.js";
