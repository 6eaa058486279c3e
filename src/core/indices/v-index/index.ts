export type { TWave } from "./arrays.js";
export { estimateVIndex, type LeadVIndex, type VIndexEstimate, type VIndexOptions } from "./estimate.js";
export { measureVIndex, type RecordingVIndexOptions } from "./measure.js";
export { type BeatChoice, type BeatSelection, selectStationaryBeats } from "./stationary.js";
export { type BiasTerms, biasTerms, type TheoreticalVIndex, theoreticalVIndex } from "./theory.js";
export type { VIndexDetail, VIndexLead, VIndexSummary, VIndexWindow } from "./v-index-types.js";
