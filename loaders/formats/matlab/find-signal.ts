import { fail } from "../context.js";
import type { ReadContext } from "../types.js";
import { countOf, type MatFields, type MatMatrix, type MatValue } from "./values.js";

export interface SignalMatrix {
  /** As MATLAB would write it, such as "ts.potvals" or "runs{2}.ecg". */
  path: string;
  matrix: MatMatrix;
  rows: number;
  columns: number;
  /** The fields beside it, then those of each struct round it, and last the file's variables. */
  scopes: MatFields[];
}

/** Shorter than this, a matrix is geometry, marks or settings. */
const fewestSamples = 50;

function* matricesIn(value: MatValue, path: string, scopes: MatFields[]): Generator<SignalMatrix> {
  if (value.kind === "matrix") {
    const sides =
      value.dimensions.length > 2 ? value.dimensions.filter((size) => size > 1) : value.dimensions;
    const [rows = 1, columns = 1] = sides;
    if (sides.length <= 2 && countOf(sides) > 1) yield { path, matrix: value, rows, columns, scopes };
  } else if (value.kind === "cell") {
    for (const [index, item] of value.items.entries())
      yield* matricesIn(item, `${path}{${index + 1}}`, scopes);
  } else if (value.kind === "struct") {
    for (const [index, fields] of value.items.entries()) {
      const prefix = value.items.length > 1 ? `${path}(${index + 1}).` : path && `${path}.`;
      for (const [name, field] of fields) yield* matricesIn(field, prefix + name, [fields, ...scopes]);
    }
  }
}

export function isPotvals({ path }: SignalMatrix): boolean {
  return /(?:^|\.)potvals$/.test(path);
}

/** The matrix that holds the signals: the named one, a `ts` struct's, or the only one that could. */
export function findSignal(context: ReadContext, variables: MatFields): SignalMatrix {
  const wanted = context.options.variable;
  const all = [...matricesIn({ kind: "struct", items: [variables] }, "", [])];
  const isLong = ({ rows, columns }: SignalMatrix): boolean => Math.max(rows, columns) >= fewestSamples;
  const isNotSignal = ({ path }: SignalMatrix): boolean =>
    /(?:^|\.)(?:t|tm|time\w*|nodes?|pts|fac|faces?|vertices|leadinfo|gain|adczero)$/i.test(path);
  const exact = all.filter(({ path }) => path === wanted || path.endsWith(`.${wanted}`));
  const within = all.filter(
    ({ path }) => !wanted || [".", "{", "("].some((mark) => path.startsWith(wanted + mark)),
  );
  const likely = within.filter((each) => isLong(each) && !isNotSignal(each));
  const lengthOf = ({ rows, columns }: SignalMatrix): number => Math.max(rows, columns);
  const matrices = likely.filter(({ rows, columns }) => Math.min(rows, columns) > 1);
  const longest = matrices.reduce((most, each) => Math.max(most, lengthOf(each)), 0);
  const tiers = [
    all.filter(({ path }) => path === wanted),
    wanted ? exact : [],
    within.filter(isPotvals),
    // Beside a matrix of several leads, a vector is a list of beats or flags. If it is far longer, the matrix may be.
    likely.filter((each) => Math.min(each.rows, each.columns) > 1 || lengthOf(each) > 2 * longest),
  ];
  const candidates = tiers.find((tier) => tier.length) ?? [];
  if (candidates.length === 1) return candidates[0];
  const choices = (candidates.length ? candidates : all.filter(isLong))
    .slice(0, 12)
    .map(({ path, rows, columns }) => `${path} (${rows} x ${columns})`);
  return fail(context, {
    cause: candidates.length
      ? "several matrices could hold the signals"
      : `there is no real matrix ${wanted ? `"${wanted}"` : "that could hold signals"}`,
    mend: choices.length
      ? `Set recordings.variable (for inspect: --variable) to one of ${choices.join(", ")}.`
      : "Save the samples as a plain matrix, not as a table or another object.",
  });
}
