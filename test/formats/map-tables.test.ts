import { describe, expect, test } from "vitest";
import { readIntegralMaps, readLayout, readTransferMatrix } from "../../loaders/formats/index.js";
import { written } from "./support.js";

describe("layouts", () => {
  const layout = (content, name = "l.csv") => readLayout(written({ [name]: content }));
  const electrodes = [
    { lead: "1", xMm: -15, yMm: 20, zMm: 0 },
    { lead: "2", xMm: 105, yMm: 0, zMm: 250 },
  ];

  test.each([
    ["lead,x_mm,y_mm,z_mm\n1,-15,20,0\n2,105,0,250\n"],
    ["Vest\n\nZ (cm);Electrode;X (cm);Y (cm)\n0;1;-1,5;2\n25;2;10,5;0\nTotal;;9;2\n"],
    ["lead,x,y,z\n,mm,mm,mm\n1,-15,20,0\n2,105,0,250\n"],
    ["  -15.0  20.0  0 1\n 105.0   0.0  250 1\n", "l.pts"],
  ])("positions come back in mm: %j", async (content, name = undefined) => {
    expect(await layout(content, name)).toEqual(electrodes);
  });

  test("grid places may be fractional, and leads are named as in recordings", async () => {
    expect(await layout("Lead,Row,Column\nv1,4.5,4\n")).toEqual([{ lead: "V1", row: 4.5, column: 4 }]);
  });

  test.each([
    ["lead,x_mm,y_mm\na,1,2\n", /no column "z_mm"/],
    ["lead,row,column\na,1,2\na,1,3\n", /line 3: lead a is on line 2 too/],
    ["lead,row,column\na,1,\n", /line 2: column is missing/],
    ["lead,x_mm,y_mm,z_mm\n,cm,cm,cm\na,1,2,3\n", /line 2/],
    ["0.1 0.2 0\n0.3 0 0.4\n", /no unit and span 0.4/],
  ])("%j is refused", (content, message) => expect(layout(content)).rejects.toThrow(message));
});

describe("integral maps", () => {
  const maps = (rows) =>
    readIntegralMaps(written({ "m.csv": `id,interval,point,value_mv_ms\n${rows.join("\n")}` }));

  test("rows may come in any order, and the third interval follows from two", async () => {
    const { subjects } = await maps(["07,ST-T,10,4", "07,qrs,2,1", "07,QRST,2,4", "07,QRS,10,-1"]);
    const integrals = {
      qrs: Float64Array.of(1, -1),
      stt: Float64Array.of(3, 4),
      qrst: Float64Array.of(4, 3),
    };
    expect(subjects).toEqual([{ id: "07", pointNames: ["2", "10"], integrals }]);
  });

  test("three intervals that do not add up warn", async () => {
    const { warnings } = await maps([
      "a,QRS,1,1",
      "a,STT,1,2",
      "a,QRST,1,3.01",
      "b,QRS,1,1",
      "b,STT,1,2",
      "b,QRST,1,1",
    ]);
    expect(warnings).toEqual([expect.stringMatching(/in 1 of 2 subjects/)]);
  });

  test.each([
    [["a,QRS,1,1"], /subject "a", point 1: only one interval/],
    [["a,QRS,1,1", "a,QRS,1,2"], /line 3: .*second QRS value/],
    [["a,PQ,1,1"], /line 2: the interval is "PQ"/],
  ])("%j is refused", (rows, message) => expect(maps(rows)).rejects.toThrow(message));
});

describe("transfer matrices", () => {
  const rows = Array.from({ length: 150 }, (_, i) => `${150 - i},${(150 - i) / 2},-1`);
  const transfer = (lines) => readTransferMatrix(written({ "t.csv": `point,e1,e2\n${lines.join("\n")}` }));

  test("weights are put in the order of the points", async () => {
    const { leadNames, weights } = await transfer(rows);
    expect([leadNames, weights.length, ...weights.slice(0, 4)]).toEqual([["e1", "e2"], 300, 0.5, -1, 1, -1]);
  });

  test("every point is needed, once", async () => {
    await expect(transfer(rows.slice(1))).rejects.toThrow(/no row for point 150/);
    await expect(transfer([...rows, rows[0]])).rejects.toThrow(/point 150 is on line 2 too/);
  });
});
