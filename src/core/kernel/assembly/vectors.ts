// The loops that every recording spends its time in, on two doubles at once. kernel.ts says what each one does.
// asc: --importMemory --noExportMemory
export { averageLead, scatterLead, trimLead } from "./parts/beats";
export { averageBlocks, slide } from "./parts/blocks";
export { boundCorrelations, outline, sampleAt, standardise } from "./parts/correlations";
export { addScaled, addSquaresAbout, takeRoots } from "./parts/curves";
export { addBends, addChanges, addFastPower, humFreeSlope, movingAverage } from "./parts/curves";
export { lingers, rank, summarise } from "./parts/order";
export { multiply } from "./parts/products";
export { convert } from "./parts/samples";
