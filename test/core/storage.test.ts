import { csvParseRows } from "d3-dsv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { packColumns, unpackRows } from "../../src/core/cohort/site-index.js";
import { csvLine } from "../../src/core/csv.js";
import { SinglePrecision, pack, unpack } from "../../src/core/pack.js";

const seed = 1;
const number = fc.double().filter((value) => !Object.is(value, -0));

test("packed data comes back the same, from any byte offset", () => {
  const leaf = fc.oneof(
    number,
    fc.string({ unit: "binary" }),
    fc.float64Array(),
    fc.int16Array(),
    fc.uint8Array(),
  );
  const value = fc.dictionary(fc.stringMatching(/^[a-z]+$/), fc.oneof(leaf, fc.array(leaf)), {
    noNullPrototype: true,
  });
  const roundTrip = (data, offset) => {
    const shifted = Buffer.concat([Buffer.alloc(offset), pack(data)]).subarray(offset);
    expect(unpack(shifted)).toEqual(data);
  };
  fc.assert(fc.property(value, fc.nat(9), roundTrip), { seed });
  expect(unpack(pack({ bytes: Buffer.from([1, 2]) }))).toEqual({ bytes: Uint8Array.of(1, 2) });
  expect(unpack(pack(new SinglePrecision(Float64Array.of(0.1))))).toEqual(Float64Array.of(Math.fround(0.1)));
});

test("rows stored by column come back the same", () => {
  const finite = fc.double({ noNaN: true }).filter((value) => !Object.is(value, -0));
  const row = fc.record(
    { a: finite, b: fc.oneof(fc.string(), fc.nat(3)) },
    { requiredKeys: [], noNullPrototype: true },
  );
  const roundTrip = (rows) =>
    expect(
      unpackRows(unpack(pack({ columns: packColumns(rows, ["a", "b"]), rowCount: rows.length }))),
    ).toEqual(rows);
  fc.assert(
    fc.property(fc.array(row, { maxLength: 700, size: "max" }), (rows) => void roundTrip(rows)),
    { seed, numRuns: 20 },
  );
});

test("CSV keeps numbers exact and formulas as text", () => {
  const [cells] = csvParseRows(csvLine([-0.1 - 0.2, NaN, undefined, "=1+1", "@a", "-7", 'a,"b"\nc']));
  expect(cells).toEqual(["-0.30000000000000004", "", "", "'=1+1", "'@a", "-7", 'a,"b"\nc']);
});
