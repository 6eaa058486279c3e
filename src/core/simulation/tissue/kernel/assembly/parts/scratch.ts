// What the passes of a time step hand to each other: byte offsets of one vector each, in an area of the thread's own.
export const sodiumOpen = 0;
export const rapidOpen = 16;
export const transientOpen = 32;
export const slowOpen = 48;
export const calciumInner = 64;
export const calciumOuter = 80;
export const exchangeOut = 96;
export const exchangeIn = 112;
export const pump = 128;
export const plateau = 144;
export const rows = 160;
export const iK1 = 176;
export const rectifierRows = 192;
// Two currents take the place of the values that they were made from.
export const iCaL = 64;
export const iCalcium = 80;
