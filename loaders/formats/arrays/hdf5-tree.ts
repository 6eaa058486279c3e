import { fileVersion } from "../../cache/hash.js";
import type { Hdf5Node } from "../decoders/hdf5.js";
import { decode } from "../decoders/index.js";
import type { ReadContext } from "../types.js";
import type { StoredArray } from "./matrices.js";

const mostTreesKept = 32;
const trees = new Map<string, Hdf5Node>();

/** The groups and datasets of an HDF5 file. A file of many records is opened for each, so its tree is kept. */
export function treeOf({ file, record }: ReadContext, isMatlab: boolean): Hdf5Node {
  const version = record === undefined ? undefined : fileVersion(file.path);
  const tree = (version && trees.get(version)) || decode("describeHdf5", file, { isMatlab });
  if (trees.size >= mostTreesKept) trees.clear();
  if (version) trees.set(version, tree);
  return tree;
}

export function arrayOf({ file }: ReadContext, { path, shape = [], values }: Hdf5Node): StoredArray {
  return {
    shape,
    read: (start, count) =>
      values instanceof Float64Array && count.every((size, axis) => size === shape[axis])
        ? values
        : decode("sliceHdf5", file, { path, start, count }),
  };
}
