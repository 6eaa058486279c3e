// Byte offsets that the kernel and its host agree on. Both compilers read this file, so it holds only
// integer constants. A block is four neighbouring nodes of a row, and a field is one f32 for each of them.

/** The state that every time step touches. First come three vectors of gates for each node in turn. */
export const NODE_GATE_BYTES = 48;
export const FC = 192;
export const Q = 208;
export const CA_CYTOSOL = 224;
export const CA_RETICULUM = 240;
export const CA_SUBSPACE = 256;
/** Changes of concentration in mM that have not yet been added to SODIUM and POTASSIUM. */
export const SODIUM_PENDING = 272;
export const POTASSIUM_PENDING = 288;
export const E_NA = 304;
export const E_K = 320;
export const E_KS = 336;
export const E_CA = 352;
export const PUMP_SATURATION = 368;
export const SODIUM_CUBED = 384;
export const G_KS = 400;
export const CELL_BYTES = 416;
/** Where xs lies among a node's gates; see GATE_SLOTS. */
export const XS = 36;

/** The state that is touched about once a millisecond. */
export const SODIUM = 0;
export const POTASSIUM = 16;
export const INVERSE_CHANNEL_COUNT = 32;
/** The share of the node's area that lies under a stimulus patch. */
export const STIMULUS_SHARE = 48;
export const ACTIVATION_MS = 64;
export const START_MV = 80;
export const PREVIOUS_MV = 96;
export const PREVIOUS_SLOPE = 112;
export const STEEPEST_SLOPE = 128;
export const SLOPE_BEFORE = 144;
export const SLOPE_AFTER = 160;
export const STEEPEST_END_MS = 176;
export const RECORD_BYTES = 192;
/** ACTIVATION_MS of a node that has not fired. */
export const NEVER_MS = 1000000;

/** A row of a step table is eight pairs of vectors: a value, and its change to the next row. */
export const TABLE_FROM_MV = -110;
export const TABLE_ROWS_PER_MV = 4;
export const TABLE_ROWS = 801;
export const TABLE_ROW_BYTES = 256;
export const STEADY_STATES = 0;
export const GATE_RATES = 96;
export const CALCIUM_FACTORS = 192;
export const POTASSIUM_FACTORS = 224;

/** IK1 against V - EK, as pairs of a value and its change. */
export const RECTIFIER_FROM_MV = -40;
export const RECTIFIER_ROWS_PER_MV = 10;
export const RECTIFIER_ROWS = 2201;

/** Leads are summed in groups of this many. */
export const LEAD_GROUP = 4;

/** Gates and currents are stepped a batch of blocks at a time, through this much scratch space a block. */
export const BATCH_BLOCKS = 32;
export const SCRATCH_BYTES = 304;
