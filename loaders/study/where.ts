import type { Row, SubjectCells } from "./cells.js";
import type { Where } from "./schema.js";

type Test = (row: Row) => boolean;

function equalityTest(
  cells: SubjectCells,
  column: number,
  values: Parameters<SubjectCells["equals"]>[1],
): Test {
  const namesSex =
    column === cells.roles.sex && [values].flat().some((value) => /^(fe)?male$/i.test(String(value)));
  return (row) =>
    cells.equals((namesSex ? cells.sex(row) : undefined) ?? (row.cells[column] ?? "").trim(), values);
}

function rangeTest(cells: SubjectCells, column: number, min = -Infinity, max = Infinity): Test {
  return (row) => {
    const { years: value, atLeast } =
      column === cells.roles.age ? cells.age(row) : { years: cells.number(row, column) };
    if (atLeast !== undefined) return atLeast >= min && max >= 125;
    return value !== undefined && value >= min && value <= max;
  };
}

/** A test of whether a row meets every condition of a `where`, which the study file has under `key`. */
export function compileWhere(where: Where, cells: SubjectCells, key: string): Test {
  const tests = Object.entries(where).flatMap(([name, condition]): Test[] => {
    const column = cells.require(name, key);
    if (typeof condition !== "object" || Array.isArray(condition))
      return [equalityTest(cells, column, condition)];
    const { contains, min, max, not } = condition;
    const parts: Test[] = [];
    if (contains !== undefined) {
      parts.push((row) => [contains].flat().some((part) => (row.cells[column] ?? "").includes(String(part))));
    }
    if (min !== undefined || max !== undefined) parts.push(rangeTest(cells, column, min, max));
    if (not !== undefined) {
      const isNamed = equalityTest(cells, column, not);
      parts.push((row) => !isNamed(row));
    }
    return parts;
  });
  return (row) => tests.every((test) => test(row));
}
