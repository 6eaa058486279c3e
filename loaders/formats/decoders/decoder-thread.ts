import { readFlac } from "./flac.js";
import { describeHdf5, sliceHdf5 } from "./hdf5.js";

/** What the decoders' thread can be asked. */
export const decoders = { describeHdf5, sliceHdf5, readFlac };
