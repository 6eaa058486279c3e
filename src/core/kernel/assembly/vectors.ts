// The loops that every recording spends its time in, on two doubles at once. kernel.ts says what each one does.
// asc: --importMemory --noExportMemory
export { averageLead, scatterLead, trimLead } from "./parts/beats";
export { boundCorrelations, countFrom, sampleAt, standardise } from "./parts/correlations";
export { addScaled, addSquaresAbout, takeRoots } from "./parts/curves";
export { addBends, addChanges, addFastPower, humFreeSlope, movingAverage, summarise } from "./parts/curves";
export { multiply, overlap } from "./parts/products";
export { convert } from "./parts/samples";
