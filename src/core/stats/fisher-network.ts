import type { Counts } from "./chi-square.js";
import { logFactorial } from "./distributions.js";
import { countBelow } from "./ranks.js";
import { totalOf } from "./samples.js";

// Mehta and Patel's network. A table is a path that fills one column at a time, and a node is what is left of
// the row totals. A path's length, Σ −log(count!), is its table's log probability up to a constant.

/** Tables whose log probabilities are this close count as equally probable, as in R. */
export const tieTolerance = 1e-7;

/** Steps to take before giving up, a few tenths of a second. Storing an edge or a path counts as many. */
const workLimit = 8e6;
const storingCost = 25;

interface Node {
  rows: number[];
  /** None before the last two columns, whose many ways of being filled are visited and never stored. */
  edges: { length: number; to: Node }[];
  /** The log of the summed weight of all paths from here to the end. */
  logWeight: number;
  longest: number;
  shortest: number;
  /** The undecided paths that arrive here, merged by length, with their probability. */
  arrivals: Map<number, { length: number; probability: number }>;
}

export function pathLength(counts: number[]): number {
  let length = 0;
  for (let at = 0; at < counts.length; at++) length -= logFactorial(counts[at]);
  return length;
}

/** Ways to fill a column that differ only in its last two cells, which share `needed`: the first takes `from` to `to`. */
interface Run {
  column: number[];
  needed: number;
  from: number;
  to: number;
  /** What is left of the two rows, and the length of the others' cells in this column and in one that takes the rest. */
  upper: number;
  lower: number;
  length: number;
}

/** The length of a column of a run and of a last one that takes the rest. It is concave in `count`. */
function endLength({ needed, upper, lower, length }: Run, count: number): number {
  const ofUpper = logFactorial(count) + logFactorial(upper - count);
  return length - ofUpper - logFactorial(needed - count) - logFactorial(lower - needed + count);
}

/** Calls `visit` with all the ways to take a column of `total` from the rows, until it returns false. */
function forEachRun(rows: number[], total: number, visit: (run: Run) => boolean): boolean {
  const column = [...rows];
  function fill(row: number, needed: number, available: number, length: number): boolean {
    const below = available - rows[row];
    const from = Math.max(0, needed - below);
    const to = Math.min(rows[row], needed);
    if (row === rows.length - 2)
      return visit({ column, needed, from, to, upper: rows[row], lower: below, length });
    for (let count = from; count <= to; count++) {
      column[row] = count;
      const extended = length - logFactorial(count) - logFactorial(rows[row] - count);
      if (!fill(row + 1, needed - count, below, extended)) return false;
    }
    return true;
  }
  return fill(
    0,
    total,
    totalOf(rows, (count) => count),
    0,
  );
}

/** The probability of the paths that arrive at a node with these sorted lengths, and end in a run within `threshold`. */
function runTail(
  run: Run,
  { logWeight }: Node,
  lengths: Float64Array,
  cumulative: number[],
  threshold: number,
): number {
  let tail = 0;
  let within = countBelow(lengths, threshold - endLength(run, run.from), true);
  for (let count = run.from; count <= run.to; count++) {
    const length = endLength(run, count);
    while (within > 0 && lengths[within - 1] > threshold - length) within--;
    while (within < lengths.length && lengths[within] <= threshold - length) within++;
    if (within > 0) tail += Math.exp(length - logWeight) * cumulative[within];
  }
  return tail;
}

/** Writes what a column leaves of the rows into `remaining`, in rising order. */
function leaveSorted(rows: number[], column: number[], remaining: number[]): void {
  for (let row = 0; row < rows.length; row++) {
    const count = rows[row] - column[row];
    let at = row;
    for (; at > 0 && remaining[at - 1] > count; at--) remaining[at] = remaining[at - 1];
    remaining[at] = count;
  }
}

/** A node's name in its stage, where the last count follows from the others. A number is much faster than text. */
function keyOf(rows: number[], base: number): number | string {
  let key = 0;
  for (let row = 0; row < rows.length - 1; row++) key = key * base + rows[row];
  return key <= Number.MAX_SAFE_INTEGER ? key : rows.join();
}

/** The nodes in the order of their columns, or nothing if `spend` refuses the work. */
function buildNetwork(
  rowTotals: number[],
  columnTotals: number[],
  spend: (steps: number) => boolean,
): Node[] | undefined {
  const stages = columnTotals.slice(1).map(() => new Map<number | string, Node>());
  const base = Math.max(...rowTotals) + 1;
  const remaining = [...rowTotals];
  const nodeAt = (stage: number, rows: number[]): Node | undefined =>
    stages[stage].get(keyOf(rows, base)) ?? addNode(stage, [...rows]);
  function addNode(stage: number, rows: number[]): Node | undefined {
    const left = totalOf(rows, (count) => count);
    const logWeight = logFactorial(left) + pathLength(rows) + pathLength(columnTotals.slice(stage));
    const node: Node = {
      rows,
      edges: [],
      logWeight,
      longest: -Infinity,
      shortest: Infinity,
      arrivals: new Map(),
    };
    stages[stage].set(keyOf(rows, base), node);
    const isComplete = forEachRun(rows, columnTotals[stage], (run) => {
      const { column, needed, from, to: last, upper, lower } = run;
      if (stage === stages.length - 1) {
        const mode = Math.floor(((needed + 1) * (upper + 1)) / (upper + lower + 2));
        node.longest = Math.max(node.longest, endLength(run, mode));
        node.shortest = Math.min(node.shortest, endLength(run, from), endLength(run, last));
        return spend(((last - from + 1) * rows.length) / 4);
      }
      for (let count = from; count <= last; count++) {
        column[rows.length - 2] = count;
        column[rows.length - 1] = needed - count;
        leaveSorted(rows, column, remaining);
        const to = spend(storingCost * rows.length) && nodeAt(stage + 1, remaining);
        if (!to) return false;
        const length = pathLength(column);
        node.edges.push({ length, to });
        node.longest = Math.max(node.longest, length + to.longest);
        node.shortest = Math.min(node.shortest, length + to.shortest);
      }
      return true;
    });
    return isComplete ? node : undefined;
  }
  return nodeAt(0, rowTotals) && stages.flatMap((stage) => [...stage.values()]);
}

function arrive({ arrivals }: Node, length: number, probability: number): void {
  const key = Math.round(length * 1e8);
  const merged = arrivals.get(key);
  if (merged) merged.probability += probability;
  else arrivals.set(key, { length, probability });
}

/** The probability of the tables no more probable than this one, or nothing if that is too much work. */
export function exactTableTail({ cells, rowTotals, columnTotals }: Counts): number | undefined {
  const [rows, unsorted] = [rowTotals, columnTotals].sort((a, b) => a.length - b.length);
  const columns = unsorted.toSorted((a, b) => a - b);
  // The recursion is as deep as the table has cells.
  if (rows.length * columns.length > 400) return undefined;
  let work = 0;
  const spend = (steps: number): boolean => (work += steps) < workLimit;
  const nodes = buildNetwork(rows, columns, spend);
  if (!nodes) return undefined;
  const threshold = pathLength(cells.flat()) + tieTolerance;
  nodes[0].arrivals.set(0, { length: 0, probability: 1 });
  let tail = 0;
  for (const node of nodes) {
    if (node.arrivals.size === 0) continue;
    const arrivals = [...node.arrivals.values()].sort((a, b) => a.length - b.length);
    const lengths = Float64Array.from(arrivals, ({ length }) => length);
    const cumulative = [0];
    for (const [index, { probability }] of arrivals.entries())
      cumulative.push(cumulative[index] + probability);
    if (node.edges.length === 0) {
      forEachRun(node.rows, columns[columns.length - 2], (run) => {
        tail += runTail(run, node, lengths, cumulative, threshold);
        return true;
      });
    }
    for (const { length, to } of node.edges) {
      const chance = Math.exp(length + to.logWeight - node.logWeight);
      // Short arrivals count however they go on, and long ones never do. Only the rest are followed.
      const certain = countBelow(lengths, threshold - length - to.longest, true);
      const possible = countBelow(lengths, threshold - length - to.shortest, true);
      tail += chance * cumulative[certain];
      if (!spend(storingCost * (possible - certain))) return undefined;
      for (let index = certain; index < possible; index++)
        arrive(to, lengths[index] + length, chance * arrivals[index].probability);
    }
  }
  return tail;
}
