// Byte offsets that the kernel and its host agree on. Both compilers read this file, so it holds only
// integer constants. A block is four neighbouring nodes of a row, and a field is one f32 for each of them.

/** The state that every time step touches. First come three vectors of gates for each node in turn. */
export const nodeGateBytes = 48;
export const fc = 192;
export const q = 208;
export const caCytosol = 224;
export const caReticulum = 240;
export const caSubspace = 256;
/** Changes of concentration in mM that have not yet been added to sodium and potassium. */
export const sodiumPending = 272;
export const potassiumPending = 288;
export const eNa = 304;
export const eK = 320;
export const eKs = 336;
export const eCa = 352;
export const pumpSaturation = 368;
export const sodiumCubed = 384;
export const gKs = 400;
export const cellBytes = 416;
/** Where xs lies among a node's gates; see gateSlots. */
export const xs = 36;

/** The state that is touched about once a millisecond. */
export const sodium = 0;
export const potassium = 16;
export const inverseChannelCount = 32;
/** The share of the node's area that lies under a stimulus patch. */
export const stimulusShare = 48;
export const activationMs = 64;
export const startMv = 80;
export const previousMv = 96;
export const previousSlope = 112;
export const steepestSlope = 128;
export const slopeBefore = 144;
export const slopeAfter = 160;
export const steepestEndMs = 176;
export const recordBytes = 192;
/** activationMs of a node that has not fired. */
export const neverMs = 1000000;

/** A row of a step table is eight vectors. The rows are so close that the nearest serves, with no interpolation. */
export const tableFromMv = -110;
export const tableRowsPerMv = 16;
export const tableRows = 3201;
export const tableRowBytes = 128;
export const steadyStates = 0;
export const gateRates = 48;
export const calciumFactors = 96;
export const potassiumFactors = 112;

/** IK1 against V - EK, as pairs of a value and its change. */
export const rectifierFromMv = -40;
export const rectifierRowsPerMv = 10;
export const rectifierRows = 2201;

/** Leads are summed in groups of this many. */
export const leadGroup = 4;

/** Gates and currents are stepped a batch of blocks at a time, through this much scratch space a block. */
export const batchBlocks = 32;
export const scratchBytes = 208;
