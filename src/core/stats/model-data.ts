import { isList, isRecord, quoted } from "./options.js";
import { refuse, type Refusal, type Tally } from "./result.js";
import { isMissing, isPresent, readColumns, type Sample } from "./samples.js";

/** Numbers, or true and false for 1 and 0. */
export type Indicator = ArrayLike<number | boolean | null | undefined>;

/** Numeric columns by name. Code a category as 0 and 1. */
export type Predictors = Record<string, Indicator>;

/** Who or what each row belongs to. Empty text is missing, and 7 is the same as "7". */
export type Labels = ArrayLike<string | number | boolean | null | undefined>;

export interface Factor {
  /** In rising order: by value if all are numbers, otherwise by letter. */
  levels: string[];
  /** The place in `levels` of each row's label. */
  codes: number[];
}

/** The complete rows of a table. */
export interface Table extends Tally {
  columns: number[][];
  factors: Factor[];
  rows: number[];
}

function asNumbers(column: Indicator): Sample {
  return isList(column) && Array.prototype.some.call(column, (value) => typeof value === "boolean")
    ? Array.from(column, (value) => (typeof value === "boolean" ? Number(value) : value))
    : (column as Sample);
}

function findLabelFault(labels: Labels, name: string): Refusal | undefined {
  if (!isList(labels)) return refuse("invalid", `${name} is not an array`);
  const wrong = Array.from(labels).findIndex(
    (label) => !isMissing(label) && !isPresent(label) && !["string", "boolean"].includes(typeof label),
  );
  return wrong < 0
    ? undefined
    : refuse("invalid", `value ${wrong + 1} of ${name} is not a label, but ${quoted(labels[wrong])}`);
}

export function factorOf(labels: string[]): Factor {
  const levels = [...new Set(labels)].sort();
  if (levels.every((level) => Number.isFinite(Number(level)))) levels.sort((a, b) => Number(a) - Number(b));
  const places = new Map(levels.map((level, place) => [level, place]));
  return { levels, codes: labels.map((label) => places.get(label) as number) };
}

function readNamed(numeric: [string, Indicator][], labelled: [string, Labels][]): Table {
  const fault = labelled.map(([name, labels]) => findLabelFault(labels, name)).find(Boolean);
  if (fault) return { n: 0, missing: 0, fault, columns: [], factors: [], rows: [] };
  const marks = labelled.map(([, labels]) =>
    Array.from(labels, (label) => (isMissing(label) || label === "" ? null : 0)),
  );
  const table = readColumns(
    [...numeric.map(([, column]) => asNumbers(column)), ...marks],
    numeric.map(([name]) => name),
  );
  const factors = labelled.map(([, labels]) => factorOf(table.rows.map((row) => String(labels[row]))));
  return { ...table, columns: table.columns.slice(0, numeric.length), factors };
}

/** Columns of numbers and of labels, each under the name by which a refusal calls it. */
export function readTable(numeric: Record<string, Indicator>, labelled: Record<string, Labels> = {}): Table {
  return readNamed(Object.entries(numeric), Object.entries(labelled));
}

/** The same, with the predictors after the other numeric columns. */
export function readModel(
  numeric: Record<string, Indicator>,
  predictors: Predictors,
  labelled: Record<string, Labels> = {},
): Table & { names: string[] } {
  const isNamed =
    isRecord(predictors) || (Array.isArray(predictors) && (predictors as unknown[]).every(isList));
  const named = isNamed ? Object.entries(predictors) : [];
  const table = readNamed([...Object.entries(numeric), ...named], Object.entries(labelled));
  const lack = isNamed ? "there is no predictor" : "the predictors must be named, as in {age: ages}";
  return {
    ...table,
    ...(named.length === 0 && { fault: refuse("invalid", lack) }),
    names: named.map(([name]) => name),
  };
}

/** Other codes, such as 1 and 2, are never guessed. */
export function checkBinary(values: number[], name: string): Refusal | undefined {
  const other = values.find((value) => value !== 0 && value !== 1);
  return other === undefined
    ? undefined
    : refuse("invalid", `${name} holds ${other}, but must be 0 or 1, or false or true`);
}

/** The rows of each level. */
export function rowsByLevel({ levels, codes }: Factor): number[][] {
  const rows = levels.map((): number[] => []);
  codes.forEach((code, row) => rows[code].push(row));
  return rows;
}
