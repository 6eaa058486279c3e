/** What is asked of h5wasm, the HDF5 library compiled to WebAssembly. */
import type { Dataset, Group, Metadata } from "h5wasm";
import { RepolarError } from "../../../src/core/errors.js";
import { readBytes, withOpenFile, type InputFile } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { numbersFrom, type NumberType } from "../arrays/numbers.js";

/** The numbers or texts of a small dataset or an attribute. */
export type Hdf5Values = Float64Array | string[];

export interface Hdf5Node {
  path: string;
  attributes: Map<string, Hdf5Values>;
  /** Of a group. */
  members?: Map<string, Hdf5Node>;
  shape?: number[];
  isNumeric?: boolean;
  values?: Hdf5Values;
  /** What a dataset of references points to. */
  targets?: Hdf5Node[];
}

type Library = typeof import("h5wasm");

const classes = { integer: 0, float: 1, text: 3, reference: 7 };
/** Enough for names and marks, and for the ids of a file of many records. */
const mostInlineValues = { vector: 2 ** 20, other: 4096 };
/** Deflate packs by 1,032 to one at most, so a file cannot hold more than this many times its size. */
const bestCompression = 1100;
const lastStandardFilter = 6;
const mountPath = "/recording";

/** The library tells of a fault only by printing it. Its throwing handler would leave it in disorder. */
let hasComplained = false;
let refusalCount = 0;
console.error = () => void (hasComplained = true);

/** What a call to the library gives, or undefined if it complains. */
function attempt<T>(call: () => T): T | undefined {
  hasComplained = false;
  const result = call();
  return hasComplained ? undefined : result;
}

function damaged(): RepolarError {
  return new RepolarError({
    cause: "the HDF5 file is damaged or cut short, or keeps its data in other files",
    mend: "Copy or download it again.",
  });
}

function checked<T>(call: () => T): T {
  const result = attempt(call);
  if (result === undefined) throw damaged();
  return result;
}

/** Texts lie in heaps, and the library loops for ever on one whose objects do not lead to its end. */
function isSoundHeap(file: InputFile, position: number): boolean {
  const head = readBytes(file, position, 16);
  const size = head.length === 16 ? Number(head.readBigUInt64LE(8)) : Infinity;
  if (size > Math.min(file.size - position, limits.textBytes)) return false;
  const heap = readBytes(file, position, size);
  for (let at = 16, step; at + 16 <= size; at += step) {
    const length = Number(heap.readBigUInt64LE(at + 8));
    // Object 0 is the free space, whose length includes its header.
    step = heap.readUInt16LE(at) ? 16 + 8 * Math.ceil(length / 8) : length;
    if (step < 16 || at + step > size) return false;
  }
  return true;
}

/**
 * This build of the library sees only a file system in memory, in which the one file is laid and read on demand.
 * External links and external storage can therefore reach nothing.
 */
async function withHdf5<T>(file: InputFile, use: (root: Group, library: Library) => T): Promise<T> {
  const library = await import("h5wasm");
  const module = await library.ready;
  const { FS: files } = module;
  files.writeFile(mountPath, new Uint8Array());
  const { node } = files.lookupPath(mountPath, {}) as unknown as { node: { stream_ops: object } };
  return withOpenFile(file, (fill) => {
    function read(_stream: unknown, heap: Int8Array, at: number, length: number, position: number): number {
      const count = Math.max(0, Math.min(length, file.size - position));
      const bytes = Buffer.from(heap.buffer, at, count);
      fill(bytes, position);
      // Without its signature, the library refuses the heap.
      if (bytes.toString("latin1", 0, 5) === "GCOL\x01" && !isSoundHeap(file, position)) bytes[0] = 0;
      return count;
    }
    Object.assign(node, { usedBytes: file.size, stream_ops: { ...node.stream_ops, read } });
    try {
      const root = checked(() => new library.File(mountPath, "r"));
      try {
        return use(root, library);
      } finally {
        root.close();
      }
    } catch (error) {
      if (error instanceof RepolarError) throw error;
      // The bindings' own refusal harms nothing, but each leaves a little of the library's stack unfreed.
      const isOrderly = String(error).includes("name not defined") && ++refusalCount % 20 > 0;
      throw Object.assign(damaged(), { isCrash: !isOrderly });
    } finally {
      // A new file gets a new number, by which the library tells it from one that it still holds.
      files.unlink(mountPath);
    }
  });
}

function numberType({ type, size, signed }: Metadata): NumberType | undefined {
  const kind = type === classes.float ? "f" : signed ? "i" : "u";
  const isKnown = type <= classes.float && [2, 4, 8, kind === "f" ? 2 : 1].includes(size);
  return isKnown ? (`${kind}${size}` as NumberType) : undefined;
}

const product = (sizes: number[]): number => sizes.reduce((all, size) => all * size, 1);

/** Finds what would be read as the dataset's fill value, or would not fit in memory. */
function whyUnreadable(file: InputFile, dataset: Dataset): string | undefined {
  const { shape, size, chunks, virtual_sources: sources } = checked(() => dataset.metadata);
  if (sources) return "is virtual, so its samples lie elsewhere";
  if (size * product(shape ?? []) > bestCompression * file.size)
    return "declares more values than the file can hold";
  if (chunks && size * product(chunks) > limits.expandedBytes)
    return "is stored in chunks that expand past the limit";
  const filter = checked(() => dataset.filters).find(({ id }) => id > lastStandardFilter);
  return filter && `uses ${filter.id === 32000 ? "LZF" : `filter ${filter.id}`}, which is not read`;
}

/** The library's own `slice` cannot give floats of 16 bits, in which SPH is stored. */
function numbersOf(
  { Module: module }: Library,
  dataset: Dataset,
  start: number[],
  count: number[],
): Float64Array {
  const byteCount = dataset.metadata.size * product(count);
  const pointer = module._malloc(byteCount);
  if (!pointer) throw new RangeError("out of memory");
  const part = [count, start, count.map(() => 1)].map((sizes) => (count.length ? sizes.map(BigInt) : null));
  module.get_dataset_data(dataset.file_id, dataset.path, part[0], part[1], part[2], BigInt(pointer));
  const bytes = module.HEAPU8.subarray(pointer, pointer + byteCount);
  const values = numbersFrom(bytes, numberType(dataset.metadata) as NumberType, true);
  module._free(pointer);
  return values;
}

function attributesOf(item: Group | Dataset): Hdf5Node["attributes"] {
  const found: Hdf5Node["attributes"] = new Map();
  for (const [name, attribute] of Object.entries(item.attrs)) {
    if (hasComplained) break;
    const { metadata } = attribute;
    const type = numberType(metadata);
    if (!metadata.shape || metadata.size * metadata.total_size > 2 ** 16) continue;
    if (metadata.type === classes.text) found.set(name, [attribute.json_value as string].flat());
    else if (type && type !== "f2")
      found.set(name, Float64Array.from([attribute.json_value as number].flat()));
  }
  return found;
}

/** The tree of a file, with the values of its small datasets. */
export function describeHdf5(file: InputFile, { isMatlab }: { isMatlab: boolean }): Promise<Hdf5Node> {
  return withHdf5(file, (root, library) => {
    const addressOf = (path: string): string =>
      checked(() => library.Module.create_object_reference(root.file_id, path).join());
    const namesIn = (group: Group): string[] => checked(() => group.keys());
    // MATLAB keeps the items of cells in one group. Asking the library for each would search the file every time.
    const hasItems = isMatlab && namesIn(root).includes("#refs#");
    const itemNames = hasItems ? namesIn(new library.Group(root.file_id, "/#refs#")) : [];
    const itemPaths = new Map(itemNames.map((name) => [addressOf(`/#refs#/${name}`), `/#refs#/${name}`]));
    const seen = new Set<string>();
    let [nodeCount, inlineBytes] = [0, 0];

    function describeDataset(dataset: Dataset, depth: number): Partial<Hdf5Node> {
      const metadata = checked(() => dataset.metadata);
      const { shape, type, size } = metadata;
      if (!shape) return {};
      const [count, isNumeric] = [product(shape), numberType(metadata) !== undefined];
      if (isMatlab && type === classes.reference && count <= limits.elements) {
        const references = checked(() => [dataset.value].flat()) as { ref_data: Uint8Array }[];
        const paths = references.map(({ ref_data: address }) => itemPaths.get(address.join()) ?? "");
        return { shape, targets: paths.map((path) => describe(path, depth + 1)) };
      }
      const isList = shape.length === 1 && /ids?$/i.test(dataset.path);
      const isSmall = count > 0 && count <= mostInlineValues[isList ? "vector" : "other"];
      if (!isSmall || !(isNumeric || type === classes.text) || whyUnreadable(file, dataset))
        return { shape, isNumeric };
      if ((inlineBytes += count * Math.max(size, 8)) > limits.textBytes)
        throw new RepolarError({ cause: "the small datasets of the HDF5 file expand past the limit" });
      const origin = shape.map(() => 0);
      const values = attempt(() =>
        isNumeric ? numbersOf(library, dataset, origin, shape) : [dataset.value as string].flat(),
      );
      return { shape, isNumeric, values };
    }

    function describe(path: string, depth: number): Hdf5Node {
      if (depth > limits.nesting || ++nodeCount > limits.elements) {
        throw new RepolarError({
          cause: `the HDF5 file is over the limit of ${limits.nesting} levels or ${limits.elements} items`,
        });
      }
      const item = path === "/" ? root : path && attempt(() => root.get(path));
      const isLink = (): unknown =>
        attempt(() => root.get_external_link(path)?.filename || root.get_link(path));
      if (item === undefined && !isLink()) throw damaged();
      const isDataset = item instanceof library.Dataset;
      // Links can lead in a circle, or to one item by many ways.
      const address = isDataset || item instanceof library.Group ? addressOf(path) : undefined;
      if (
        !address ||
        (seen.has(address) && !(isDataset && checked(() => item.metadata).type !== classes.reference))
      )
        return { path, attributes: new Map() };
      seen.add(address);
      const attributes = checked(() => attributesOf(item as Group));
      if (isDataset) return { path, attributes, ...describeDataset(item, depth) };
      const names = namesIn(item as Group).filter((name) => !(isMatlab && name.startsWith("#")));
      const members = names.map(
        (name) => [name, describe(`${depth ? path : ""}/${name}`, depth + 1)] as const,
      );
      return { path, attributes, members: new Map(members) };
    }
    return describe("/", 0);
  });
}

/** A block of a numeric dataset, with its last index running fastest. */
export function sliceHdf5(
  file: InputFile,
  { path, start, count }: { path: string; start: number[]; count: number[] },
): Promise<Float64Array> {
  return withHdf5(file, (root, library) => {
    const dataset = new library.Dataset(root.file_id, path);
    const why = whyUnreadable(file, dataset);
    if (!why) return checked(() => numbersOf(library, dataset, start, count));
    throw new RepolarError({
      cause: `the HDF5 dataset ${why}`,
      mend: "Save it again as a plain dataset, with gzip or no compression.",
    });
  });
}
