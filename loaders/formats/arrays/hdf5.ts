/** An HDF5 file of any layout. Groups are taken as structs, and attributes as the fields beside a matrix. */
import type { Hdf5Node, Hdf5Values } from "../decoders/hdf5.js";
import type { MatFields, MatValue } from "../matlab/values.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { arrayOf, treeOf } from "./hdf5-tree.js";
import { Matrices } from "./matrices.js";
import { isStack, recordNames, recordOf, withoutZeroEnds } from "./stacks.js";

/** Their conventions differ, and a unit beside one is not that of the stored values. */
const scaleNames = /^(?:(?:adc_?)?gain|scale(?:_?factor)?|scaling|conversion|resolution|lsb)$/i;

function valueOf(values: Hdf5Values): MatValue {
  return values instanceof Float64Array
    ? { kind: "matrix", dimensions: [values.length, 1], at: (index) => values[index] }
    : { kind: "text", rows: values.map((text) => text.trim()) };
}

/** The ids of a stack's records: a list beside it with one for each. */
function idsOf(stack: Hdf5Node, group: Hdf5Node): Hdf5Values | undefined {
  const lists = [...(group.members ?? [])].filter(
    ([name, { values }]) =>
      /^(?:(?:exam|ecg|record|study)_?)?ids?$/i.test(name) && values?.length === stack.shape?.[0],
  );
  return lists.length === 1 ? lists[0][1].values : undefined;
}

const stacksIn = (group: Hdf5Node): Hdf5Node[] =>
  [...(group.members?.values() ?? [])].filter(({ isNumeric, shape }) => isNumeric && isStack(shape));

/** The names of the records of a file that holds several in one stack. */
export function hdf5Records(context: ReadContext): string[] {
  const root = treeOf(context, false);
  const [stack] = stacksIn(root);
  const [count = 0] = stack?.shape ?? [];
  const ids = stack && idsOf(stack, root);
  return count > 1 || ids ? recordNames(count, ids) : [];
}

export function openHdf5(context: ReadContext): StoredRecording {
  const { record, options } = context;
  const variable = options.variable?.replace(/^\//, "").replaceAll("/", ".");
  const matrices = new Matrices(context);
  let isFromStack = false;

  function memberOf(node: Hdf5Node, group: Hdf5Node): MatValue {
    if (node.members) return { kind: "struct", items: [fieldsOf(node)] };
    if (!node.isNumeric) return node.values ? valueOf(node.values) : { kind: "other" };
    let array = arrayOf(context, node);
    if (isStack(node.shape)) {
      if (variable && record === undefined && !`${node.path.replaceAll("/", ".")}.`.includes(`.${variable}.`))
        return { kind: "other" };
      array = recordOf(context, array, idsOf(node, group));
      isFromStack = true;
    }
    const matrix = matrices.of(array, false);
    const isSignal = array.shape.some((size) => size >= 50);
    return isSignal && node.attributes.size > 0
      ? { kind: "struct", items: [fieldsOf(node).set("values", matrix)] }
      : matrix;
  }

  function fieldsOf(node: Hdf5Node): MatFields {
    const fields: MatFields = new Map([...node.attributes].map(([name, values]) => [name, valueOf(values)]));
    const [recordCount] = stacksIn(node)[0]?.shape ?? [];
    for (const [name, member] of node.members ?? []) {
      // Beside a stack, a table with a row for each record holds labels.
      const isLabels = member.shape?.length === 2 && member.shape[0] === recordCount;
      if (!isLabels) fields.set(name, memberOf(member, node));
    }
    if ([...fields.keys()].some((name) => scaleNames.test(name)))
      for (const name of fields.keys()) if (/^units?$/i.test(name)) fields.delete(name);
    return fields;
  }

  const fields = fieldsOf(treeOf(context, false));
  // Without a stack, a record is a group or a dataset of its own.
  const named = isFromStack || record === undefined ? [variable] : [record.replaceAll("/", "."), variable];
  const stored = matrices.recording(fields, "HDF5", named.filter(Boolean).join(".") || undefined);
  return isFromStack ? withoutZeroEnds(stored) : stored;
}
