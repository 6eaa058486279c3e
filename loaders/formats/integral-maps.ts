import { describeFault, RepolarError } from "../../src/core/errors.js";
import type { IntegralMaps } from "../../src/core/maps/map-types.js";
import { nameKey } from "../text/cells.js";
import { failAt, requireColumn, requireNumber } from "../text/columns.js";
import { readTable, type TableOptions } from "../text/table.js";

export interface StoredMaps {
  id: string;
  /** In the order of the maps' values. */
  pointNames: string[];
  integrals: IntegralMaps;
}

const intervals = ["qrs", "stt", "qrst"] as const;
const form =
  "Integral maps have the columns id,interval,point,value_mv_ms, and the intervals QRS, STT and QRST.";
/** mV·ms and µV·s are the same. */
const valueColumns = { value_mv_ms: 1, value_uv_s: 1, value_uv_ms: 0.001, value_mv_s: 1000 };

/** A subject's values by point, for each of the three intervals. */
type Points = Map<string, (number | undefined)[]>;

function complete(id: string, points: Points, file: string): StoredMaps {
  const names = [...points.keys()];
  // Numbered points are the same points whatever the order of the rows.
  if (names.every((name) => /^\d+$/.test(name))) names.sort((a, b) => Number(a) - Number(b));
  const [qrs, stt, qrst] = intervals.map(() => new Float64Array(names.length));
  names.forEach((name, index) => {
    const values = points.get(name) ?? [];
    const [a = NaN, b = NaN, sum = NaN] = values;
    [qrs[index], stt[index], qrst[index]] = [values[0] ?? sum - b, values[1] ?? sum - a, values[2] ?? a + b];
    if (Number.isNaN(qrs[index] + stt[index] + qrst[index])) {
      throw new RepolarError({
        file,
        place: `subject "${id}", point ${name}`,
        cause: "only one interval has a value",
        mend: "Give at least two of QRS, STT and QRST; the third follows from QRS + STT = QRST.",
      });
    }
  });
  return { id, pointNames: names, integrals: { qrs, stt, qrst } };
}

/** Rounding and the choice of end samples explain a few per cent. More means other units or other intervals. */
function addsUp({ integrals: { qrs, stt, qrst } }: StoredMaps): boolean {
  const largest = qrs.reduce((most, value, i) => Math.max(most, Math.abs(value), Math.abs(stt[i])), 0);
  return qrst.every((value, i) => Math.abs(value - qrs[i] - stt[i]) <= 0.05 * largest);
}

/** Reads ready-made integral maps in the form of maps.csv. Any two of the three intervals are enough. */
export async function readIntegralMaps(
  path: string,
  options: TableOptions = {},
): Promise<{ subjects: StoredMaps[]; warnings: string[] }> {
  const expectedColumns = ["id", "interval", "point", ...Object.keys(valueColumns)];
  const table = await readTable(path, { section: "recordings", ...options, expectedColumns });
  const [id, interval, point] = expectedColumns.slice(0, 3).map((name) => requireColumn(table, [name], form));
  const value = requireColumn(table, Object.keys(valueColumns), form);
  const scale = Object.entries(valueColumns).find(([name]) => table.indexOf(name) === value)?.[1] ?? 1;

  const subjects = new Map<string, Points>();
  const slots = new Map<string, number>();
  for (const row of table.rows) {
    const { cells } = row;
    const slot =
      slots.get(cells[interval]) ?? intervals.findIndex((name) => name === nameKey(cells[interval]));
    slots.set(cells[interval], slot);
    if (slot < 0) failAt(table, row, `the interval is "${cells[interval].slice(0, 20)}"`, form);
    if (!cells[id] || !cells[point]) failAt(table, row, "the id or the point is missing", "Fill it in.");
    const name = cells[point].replace(/^0*(\d+)(?:[.,]0+)?$/, "$1");
    const points: Points = subjects.get(cells[id]) ?? new Map();
    const values = points.get(name) ?? [];
    if (values[slot] !== undefined) {
      failAt(
        table,
        row,
        `subject "${cells[id]}" has a second ${cells[interval]} value at point ${name}`,
        "Remove one.",
      );
    }
    values[slot] = scale * requireNumber(table, row, value);
    subjects.set(cells[id], points.set(name, values));
  }
  const maps = [...subjects].map(([subject, points]) => complete(subject, points, table.name));
  const inconsistent = maps.filter((each) => !addsUp(each)).length;
  if (inconsistent) {
    const cause = `QRS + STT differs from QRST by more than 5% in ${inconsistent} of ${maps.length} subjects`;
    table.warnings.push(
      describeFault({ file: table.name, cause, mend: "Check the intervals and their units." }),
    );
  }
  return { subjects: maps, warnings: table.warnings };
}
