import { isMissing } from "../text/table.js";
import type { Row, SubjectCells } from "./cells.js";
import type { Where } from "./schema.js";

type Test = (row: Row) => boolean;
type Values = Parameters<SubjectCells["equals"]>[1];

/** One column's condition, with what its warnings need. */
interface Condition {
  cells: SubjectCells;
  column: number;
  /** Its place in the study file, such as "subjects.where.age". */
  key: string;
  warnings: Set<string>;
}

const distinctCells = ({ cells, column }: Condition): string[] => [
  ...new Set(cells.table.rows.map((row) => row.cells[column])),
];

/** A misspelt value would change who is in the study without a sign. */
function warnOfNoMatch({ key, warnings }: Condition, value: unknown): void {
  warnings.add(`No row of the subject table has "${value}", which ${key} names.`);
}

function equalityTest(condition: Condition, values: Values): Test {
  const { cells, column, key, warnings } = condition;
  const texts = distinctCells(condition);
  let namesSex = false;
  const matches = [values].flat().flatMap((value) => {
    const [sex] = column === cells.roles.sex && typeof value === "string" ? cells.sexesOf(value) : [];
    namesSex ||= sex !== undefined;
    const found = texts.filter((text) => (sex ? cells.sexesOf(text)[0] === sex : cells.equals(text, value)));
    if (found.length === 0) warnOfNoMatch(condition, value);
    // Letter case is usually a slip, but AA and Aa are two genotypes.
    else if (found.length > 1 && typeof value === "string" && !sex)
      warnings.add(`${key} treats ${found.map((text) => `"${text}"`).join(" and ")} as the same.`);
    return found;
  });
  const matching = new Set(matches);
  return (row) => {
    // A code that is not understood must stop the study, not drop its row.
    if (namesSex) cells.sex(row);
    return matching.has(row.cells[column]);
  };
}

function containsTest(condition: Condition, values: Values): Test {
  const texts = distinctCells(condition);
  const matching = new Set(
    [values].flat().flatMap((value) => {
      const found = texts.filter((text) => text.normalize().includes(String(value).normalize()));
      if (found.length === 0) warnOfNoMatch(condition, value);
      return found;
    }),
  );
  return (row) => matching.has(row.cells[condition.column]);
}

function rangeTest({ cells, column, key, warnings }: Condition, min = -Infinity, max = Infinity): Test {
  return (row) => {
    if (isMissing(row.cells[column]))
      warnings.add(`Some rows have no value for ${key} to test, and so do not meet it.`);
    const { years: value, atLeast } =
      column === cells.roles.age ? cells.age(row) : { years: cells.number(row, column) };
    if (atLeast !== undefined) return atLeast >= min && max >= 125;
    return value !== undefined && value >= min && value <= max;
  };
}

/** A test of whether a row meets every condition of a `where`, which the study file has under `key`. */
export function compileWhere(where: Where, cells: SubjectCells, key: string, warnings: Set<string>): Test {
  const tests = Object.entries(where).flatMap(([name, rule]): Test[] => {
    const condition = { cells, column: cells.require(name, key), key: `${key}.${name}`, warnings };
    if (typeof rule !== "object" || Array.isArray(rule)) return [equalityTest(condition, rule)];
    const { contains, min, max, not } = rule;
    const parts: Test[] = [];
    if (contains !== undefined) parts.push(containsTest(condition, contains));
    if (min !== undefined || max !== undefined) parts.push(rangeTest(condition, min, max));
    if (not !== undefined) {
      const isNamed = equalityTest(condition, not);
      parts.push((row) => !isNamed(row));
    }
    return parts;
  });
  return (row) => tests.every((test) => test(row));
}
