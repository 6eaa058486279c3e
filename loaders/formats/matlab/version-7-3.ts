/** MATLAB's -v7.3, which is HDF5 with each array's class in an attribute and its indices reversed. */
import { arrayOf, treeOf } from "../arrays/hdf5-tree.js";
import { Matrices } from "../arrays/matrices.js";
import type { Hdf5Node } from "../decoders/hdf5.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { textOf, type MatFields, type MatValue } from "./values.js";

const numericClass = /^(?:double|single|u?int\d+|logical)$/;

export function openMatlab73(context: ReadContext): StoredRecording {
  const matrices = new Matrices(context);

  /** In an array of structs, each field is a list of references without a class of its own. */
  function structsOf(node: Hdf5Node): MatFields[] {
    const members = [...(node.members ?? [])];
    const lists = members.flatMap(([name, { targets, attributes }]) =>
      targets && !attributes.has("MATLAB_class") ? [{ name, targets }] : [],
    );
    if (lists.length === 0) return [new Map(members.map(([name, member]) => [name, valueOf(member)]))];
    return lists[0].targets.map(
      (_, item) => new Map(lists.map(({ name, targets }) => [name, valueOf(targets.at(item))])),
    );
  }

  function valueOf(node: Hdf5Node | undefined): MatValue {
    if (!node || node.attributes.has("MATLAB_sparse")) return { kind: "other" };
    const { attributes, shape = [], values, targets } = node;
    const type = String(attributes.get("MATLAB_class")?.[0]);
    if (attributes.has("MATLAB_object_decode")) return { kind: "other", isObject: true };
    // An empty array stores its dimensions where its values would be.
    if (attributes.get("MATLAB_empty")?.[0])
      return type === "char"
        ? { kind: "text", rows: [] }
        : { kind: "matrix", dimensions: [0, 0], at: () => NaN };
    if (type === "struct") return { kind: "struct", items: structsOf(node) };
    if (type === "cell" && targets) return { kind: "cell", items: targets.map(valueOf) };
    if (type === "char" && values instanceof Float64Array && shape.length > 0)
      return textOf(shape.toReversed(), (index) => values[index]);
    return node.isNumeric && numericClass.test(type)
      ? matrices.of(arrayOf(context, node), true)
      : { kind: "other" };
  }

  return matrices.recording(structsOf(treeOf(context, true))[0] ?? new Map(), "MATLAB v7.3");
}
