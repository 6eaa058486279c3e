import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openRecording, readAnnotations, readLayout } from "../../loaders/formats/index.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { expectClose, fixture, readAll } from "./support.js";

const sample = (path) => sharedPath(`data/formats/${path}`);

/** The columns that WFDB's rdsamp or rdann printed. */
function printed(name) {
  const bytes = readFileSync(sample(`wfdb/expected/${name}`));
  const lines = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trim().split("\n");
  return lines.map((line) => line.trim().split(/\s+/));
}

describeWithShared("WFDB records agree with rdsamp", () => {
  // rdsamp averages the samples of a frame unless it is given -H, and prints stored units unless given -P.
  test.each([
    ["test01_00s", "1a", 0, ["ECG 1", "ECG 2", "ECG 3", "ECG 4"], { gain: 100 }],
    ["a103l", "1b", 12_500, [undefined, "II"], {}],
    ["3000003_0003", "1d", 125, ["V"], {}],
    ["100", "2b", 1, ["V5"], { gain: 200, zero: 1024 }],
    ["100-no-len", "2b", 1, ["V5"], { gain: 200, zero: 1024 }],
    ["100skew", "2b", 0, ["V5"], { gain: 200, zero: 1024, skip: 2 }],
    ["100_3chan", "2c", 0, ["I", "II", "III"], {}],
    ["310derive", "2d", 2, ["col 0", "col 1"], { gain: 200 }],
    ["311derive", "2e", 1, ["col 0"], {}],
    ["s0010_re", "3b", 5000, ["VY", "I", "aVL", "V3", "aVR"], {}],
    ["test01_00s_skew", "1a", 0, [undefined, "ECG_2"], { gain: 100, skip: 3 }],
    ["test01_00s_frame", "1a", 0, ["ECG_1", "ECG_2", undefined, "ECG_3"], { gain: 100, every: 2 }],
    ["test01_00s_skewframe", "4d", 0, [undefined, "ECG_2"], {}],
    ["test01_00s_skewframe", "4a", 0, ["ECG_1", undefined, "ECG_3"], { gain: 100, every: 2 }],
    ["multi-segment/fixed1/v102s", "multi-fixed-c", 70_000, ["V", "II"], {}],
    ["multi-segment/041s/041s", "multi-fixed-d.gz", 0, [undefined, "V", "I"], { gain: 2000 }],
  ])("%s matches %s", (record, output, from, names, { gain = 1, zero = 0, skip = 0, every = 1 }) => {
    const rows = printed(`record-${output}`).slice(skip);
    const { leads } = openRecording(sample(`wfdb/${record}`)).read(from, from + rows.length * every);
    names.forEach((name, column) => {
      if (!name) return;
      const samples = leads.find((lead) => lead.name === name).samplesMv.filter((_, i) => i % every === 0);
      // A missing sample is printed as "-", or in stored units as format 212's -2048.
      expectClose(
        samples,
        rows.map((row) => (row[column] === "-2048" ? NaN : (row[column] - zero) / gain)),
        1e-8,
      );
    });
  });

  test("all ten sample formats are unpacked", () => {
    const rows = printed("record-1f.gz");
    const leads = Object.values(readAll(sample("wfdb/binformats.hea")).leads);
    expect(leads).toHaveLength(10);
    leads.forEach((samples, column) =>
      expectClose(
        samples,
        rows.map((row) => row[column] / 200),
      ),
    );
  });

  test("four samples a frame are all kept, and average to rdsamp's frames", () => {
    const file = openRecording(sample("wfdb/03700181"));
    expect([file.rateHz, file.leadNames]).toEqual([500, ["MCL1"]]);
    const { samplesMv } = file.read(4000, 64_000).leads[0];
    const rows = printed("record-4c");
    const means = rows.map((_, i) => samplesMv.subarray(4 * i, 4 * i + 4).reduce((a, b) => a + b) / 4);
    expectClose(
      means,
      rows.map((row) => Number(row[0])),
      1 / 2963,
    );
  });

  test("a variable layout has missing samples in its gap, and each segment's own gain", () => {
    const { leads, sampleCount, warnings } = readAll(
      sample("wfdb/multi-segment/s25047/s25047-2704-05-04-10-44"),
    );
    expect(sampleCount).toBe(543_240);
    expect(leads.II.findIndex(Number.isFinite)).toBe(25_740);
    // The first values and gains that the headers of the first, second and last segments state.
    expectClose(
      [25_740, 54_377, 449_265].map((i) => leads.V[i]),
      [-9 / 67, -19 / 67, -1 / 60],
    );
    expect(warnings.join()).not.toMatch(/checksum/);
  });

  test("annotations agree with rdann, and give the beats", () => {
    const annotations = readAnnotations(sample("wfdb/100.atr"));
    const shown = annotations.map((each) =>
      [each.sample, each.symbol, each.subtype, each.channel, each.number, each.note ?? []].flat().join(),
    );
    expect(shown).toEqual(printed("ann-1").map((row) => row.slice(1).join()));
    const { beatTimesMs } = openRecording(sample("wfdb/100"), { annotations: "atr" });
    expect(beatTimesMs).toHaveLength(2273);
    expect(beatTimesMs[0]).toBeCloseTo(77_000 / 360, 9);
  });

  test("a signal file is not taken for annotations", () => {
    expect(() => openRecording(sample("wfdb/s0010_re"), { annotations: "xyz" })).toThrow(
      /s0010_re\.xyz.*annotation/,
    );
  });
});

describeWithShared("other formats agree with SciPy, pydicom and Python's own parsers", () => {
  const options = {
    "mat/Run0066-b1-cs.mat": { unit: "mV" },
    "mat/cool1-atdr-run1.mat": { rateHz: 1000 },
    "mat/sampleData.mat": { unit: "mV", variable: "bspBeat" },
  };
  test.each(Object.entries(JSON.parse(fixture("samples.json"))))("%s", (path, expected) => {
    const file = readAll(sample(path), options[path]);
    const prints = Object.values(file.leads).map((x) => [
      x.length,
      x.reduce((a, b) => Math.min(a, b)),
      x.reduce((a, b) => Math.max(a, b)),
      x.reduce((sum, value, i) => sum + value * Math.sin(i), 0),
    ]);
    expect(file.rateHz).toBe(expected.rateHz);
    expect(file.warnings.join()).not.toMatch(/checksum/);
    expect(prints).toHaveLength(expected.leadCount ?? expected.leads.length);
    const folded = [0, 1, 2, 3].map((k) =>
      prints.reduce((sum, print, lead) => sum + (lead + 1) * print[k], 0),
    );
    expectClose(expected.folded ? folded : prints.flat(), expected.folded ?? expected.leads.flat(), 1e-6);
  });

  test("PFEIFER's marks and bad leads come with its beat", () => {
    const file = readAll(sample("mat/Run0066-b1-cs.mat"), { unit: "mV" });
    expect(file.marks).toEqual({ qrsOnsetMs: 120, qrsOffsetMs: 216, tOffsetMs: 480 });
    expect(file.badLeads).toEqual(["140", "156", "158"]);
    // PFEIFER's own QRS integral of lead 1, in Run0066-b1-cs-itg.mat, is a plain sum between the marks.
    expect(file.leads[1].subarray(120, 217).reduce((a, b) => a + b)).toBeCloseTo(-12.7194824, 6);
  });

  test.each([
    ["edf/test_utf8.edf", /no ECG lead.*Fp1/],
    ["edf/test_subsecond.edf", /no ECG lead.*Fp1/],
    ["wfdb/multi-segment/s25047/s25047-2704-05-04-10-44n", /no ECG lead.*HR/],
    ["wfdb/multi-segment/p000878/p000878-2137-10-26-16-57", /segment 5 and of 29 more does not exist/],
    ["mat/Run0066-b1-cs-itg.mat", /integral maps/],
    ["mat/Run0066-b1-cs.mat", /recordings\.unit/],
    ["mat/cool1-atdr-run1.mat", /recordings\.rate_hz/],
    ["mat/sampleData.mat", /recordings\.variable.*interpInputs\.bspBeat \(128 x 1128\)/],
  ])("%s is refused with its reason", (path, reason) => {
    expect(() => openRecording(sample(path))).toThrow(reason);
  });

  test("map3d's points are numbered from 1", async () => {
    const layout = await readLayout(sample("mat/tank_leads_192.pts"));
    expect(layout).toHaveLength(192);
    expect(layout[1]).toEqual({ lead: "2", xMm: -40.9, yMm: 133.8, zMm: 334.1 });
  });
});
