import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { cohortMeasures, measureCoreAcm, vectorcardiogram } from "../../src/core/index.js";
import { markShifts } from "../../src/core/indices/acm.js";
import { findTPeak } from "../../src/core/indices/t-peak.js";
import { departureMap } from "../../src/core/maps/departure.js";
import { summariseMaps } from "../../src/core/maps/summary.js";
import { builtInMeasures } from "../../src/core/measures/list.js";
import { columnNamed } from "../../src/core/reports/explore/columns.js";
import { analyse } from "../support/analyse.js";
import { folderWith, readCsv } from "../support/cli.js";
import { describeWithShared, sharedPath } from "../support/shared.js";
import { twelveLeadCohort, twelveLeadCsv } from "./cohort.js";
import reference from "./fixtures/reference.json";

const vectorColumns = ["qrst_angle_deg", "svg_mv_ms", "svg_azimuth_deg", "svg_elevation_deg"];
let analysis;
beforeAll(async () => (analysis = await analyse(folderWith(twelveLeadCohort()))));

function expectReference(row, s, columns = Object.keys(reference.rows[s])) {
  for (const column of columns) {
    const value = reference.rows[s][column] ?? undefined;
    if (typeof value === "number") expect(row[column], `${column} of s${s}`).toBeCloseTo(value, 8);
    else expect(row[column], `${column} of s${s}`).toBe(value);
  }
}

/** The first subject's row, when its file stores other leads. */
async function rowWith(leads, badLeads) {
  const files = { ...twelveLeadCohort(), "s0.csv": twelveLeadCsv(0, leads) };
  if (badLeads)
    files["review.json"] = JSON.stringify({ format: 1, subjects: [{ id: "s0", bad_leads: badLeads }] });
  files["study.yaml"] += "subjects: { where: { id: s0 } }\n";
  return (await analyse(folderWith(files))).rows[0];
}

describe("the measures of a 12-lead cohort", () => {
  test("equal NumPy's", () => {
    expect(analysis.rows).toHaveLength(reference.rows.length);
    analysis.rows.forEach((row, s) => expectReference(row, s));
    expect(analysis.rows[0].vcg_source).toBe("kors");
  });

  test("are carried by the cohort, and a subset gets its own controls", () => {
    const { subjects } = analysis.cohorts[0];
    expect(subjects[2].values.qrst_angle_deg).toBeCloseTo(reference.rows[2].qrst_angle_deg, 8);
    cohortMeasures(subjects).forEach(({ values }, s) =>
      expectReference(values, s, ["vi_min_relative", "departure_index"]),
    );
    const subset = cohortMeasures(subjects.slice(3));
    expect(subset[0].whyEmpty["departure index"]).toMatch(/fewer than 3 controls other than the subject/);
    expect(subset.at(-1).values.departure_index).not.toBeCloseTo(reference.rows[7].departure_index, 2);
  });

  test("each have a line in the data dictionary", () => {
    const out = folderWith();
    writeResultFiles(analysis, out);
    const dictionary = readCsv(out, "results-dictionary.csv");
    expect(dictionary.map(({ column }) => column)).toEqual(readCsv(out, "results.csv").columns);
    expect(dictionary.filter(({ label, type, meaning }) => !(label && type && meaning))).toEqual([]);
    const entry = (name) => dictionary.find(({ column }) => column === name);
    expect(entry("qtc_bazett_ms")).toMatchObject({ unit: "ms", reference: expect.stringMatching(/^Bazett/) });
    expect(entry("acm_core_type")).toMatchObject({ type: "category", origin: "repolar's own" });
    expect(new Set(builtInMeasures.map(({ column }) => column)).size).toBe(builtInMeasures.length);
  });

  test("give way to a covariate of the same name", async () => {
    const cells = (s) => ({ qtc_bazett_ms: 1000 + s, qt_ms: 5 });
    const keys = "publish: { covariates: [qtc_bazett_ms, qt_ms] }\n";
    const named = await analyse(folderWith(twelveLeadCohort({ cells, keys })));
    const out = folderWith();
    writeResultFiles(named, out);
    const rows = readCsv(out, "results.csv");
    expect(rows[3]).toMatchObject({ qtc_bazett_ms: "1003", table_qt_ms: "5" });
    expect(rows.columns[rows.columns.indexOf("notes") + 1]).toBe("qtc_bazett_ms");
    expect(Number(rows[3].repolar_qtc_bazett_ms)).toBeCloseTo(reference.rows[3].qtc_bazett_ms, 8);
    expectReference(named.cohorts[0].subjects[3].values, 3, ["qtc_bazett_ms"]);
    expect(columnNamed("qtc_bazett_ms", named.info.measures).isMeasure).toBe(false);
    expect(columnNamed("repolar_qtc_bazett_ms", named.info.measures).label).toBe("Bazett's QTc");
  });

  test("hold no QTc without an RR interval", async () => {
    const { rows } = await analyse(folderWith(twelveLeadCohort({ cells: () => ({ rr_ms: "" }) })));
    expect(rows[0].qtc_fridericia_ms).toBeUndefined();
    expect(rows[0].notes).toMatch(
      /The RR interval and QTc could not be computed: neither the recording nor the subject table/,
    );
  });
});

describe("other leads", () => {
  const frank = (eight) => ({ ...eight, VX: eight.V6, VY: eight.V6, VZ: -Math.SQRT2 * eight.V6 });

  test("measured X, Y and Z win over Kors' matrix, unless one is faulty", async () => {
    const row = await rowWith(frank);
    // Every vector lies along (1, 1, −√2) or against it: left, down and to the front.
    const isAlong = row.svg_elevation_deg < 90;
    expect(row.vcg_source).toBe("measured");
    expect(row.svg_elevation_deg).toBeCloseTo(isAlong ? 60 : 120, 6);
    expect(row.svg_azimuth_deg).toBeCloseTo(isAlong ? -54.7356 : 125.2644, 3);
    const derived = await rowWith(frank, ["VY"]);
    expect(derived.vcg_source).toBe("kors");
    expectReference(derived, 0, vectorColumns);
  });

  test("any two limb leads stand in for I and II, and the others count for nothing", async () => {
    const columns = [...vectorColumns, "sai_qrst_mv_ms", "t_pca_ratio", "t_residuum_pct", "j_tpeak_ms"];
    const limbs = ({ I, II }) => ({ III: II - I, aVR: -(I + II) / 2, aVL: I - II / 2, aVF: II - I / 2 });
    expectReference(await rowWith((eight) => ({ ...eight, ...limbs(eight) })), 0, columns);
    const faultyI = (eight) => ({ ...eight, ...limbs(eight), I: 3 * eight.V2 });
    expectReference(await rowWith(faultyI, ["I"]), 0, columns);
  });

  test("limb leads alone give no vectorcardiogram and no residuum, and say why", async () => {
    const row = await rowWith(({ I, II }) => ({ I, II, III: II - I, aVR: -(I + II) / 2, aVF: II - I / 2 }));
    expect([row.qrst_angle_deg, row.t_residuum_pct, row.qrst_nondipolar_pct]).toEqual(
      Array(3).fill(undefined),
    );
    expect(row.t_pca_ratio).toBeGreaterThan(0);
    expect(row.j_tpeak_ms + row.tpeak_tend_ms).toBeCloseTo(row.stt_ms, 9);
    expect(row.notes).toMatch(/The vectorcardiogram[^:]*: the sound leads include neither/);
    expect(row.notes).toMatch(
      /The T-wave residuum could not be computed: there are fewer than 4 independent leads/,
    );
    expect(row.notes).toMatch(/The non-dipolar content[^:]*: the maps do not lie on the torso grid/);
  });

  test("Kors' Z points to the back, away from V1", () => {
    const leads = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"].map((name) => ({
      name,
      samplesMv: Float64Array.of(Number(name === "V1")),
    }));
    const vector = vectorcardiogram({ rateHz: 500, startMs: 0, leads });
    expect(vector.leads.map(({ samplesMv }) => samplesMv[0])).toEqual([-0.13, 0.06, -0.43]);
  });
});

describe("ready-made maps", () => {
  test("of 12 leads give what integrals can, and say what they cannot", async () => {
    const folder = folderWith();
    writeResultFiles(analysis, folder);
    writeFileSync(join(folder, "subjects.csv"), "id\ns0\ns1\n");
    const { rows } = await analyse(folder);
    expectReference(rows[1], 1, [...vectorColumns, "qrst_rms_mv_ms"]);
    expect(rows[1].sai_qrst_mv_ms).toBeUndefined();
    expect(rows[1].notes).toMatch(/sum absolute QRST integral[^:]*: ready-made maps have no beat/);
  });

  test("on the grid give NumPy's non-dipolar content", async () => {
    const lines = [0, 1, 2].flatMap((k) =>
      Array.from({ length: 150 }, (_, point) => {
        const [row, turn] = [Math.floor(point / 15), (2 * Math.PI * (point % 15)) / 15];
        const value =
          7 + 30 * Math.sin(turn) * Math.exp(-(((row - 4) / 4) ** 2)) + 5 * k * Math.cos(3 * turn);
        return `m${k},QRS,${point + 1},${value / 4}\nm${k},STT,${point + 1},${(3 * value) / 4}`;
      }),
    );
    const files = {
      "subjects.csv": "id\nm0\nm1\nm2\n",
      "maps.csv": ["id,interval,point,value_mv_ms", ...lines].join("\n"),
    };
    const { rows } = await analyse(folderWith(files));
    rows.forEach((row, k) => expect(row.qrst_nondipolar_pct).toBeCloseTo(reference.nonDipolarPct[k], 3));
  });
});

describe("the T peak", () => {
  const beat = { rateHz: 1000, startMs: 0 };
  const marks = { qrsOffsetMs: 100, tOffsetMs: 400 };
  const peakOf = (curve) =>
    findTPeak(
      Float64Array.from({ length: 450 }, (_, ms) => curve(ms)),
      beat,
      marks,
    );
  const hump = (ms, centre) => Math.exp(-(((ms - centre) / 15) ** 2));

  test("is the higher of two humps, and not a larger shift of the ST segment or a ripple on it", () => {
    expect(peakOf((ms) => hump(ms, 220) + 1.2 * hump(ms, 320))).toBe(320);
    const shift = (ms) => Math.max(0, (250 - ms) / 100) * (1 + 0.03 * Math.sin(ms));
    expect(peakOf((ms) => shift(ms) + 0.3 * hump(ms, 320))).toBe(320);
    expect(peakOf(shift)).toBeUndefined();
  });
});

describe("the core ACM", () => {
  // One pattern under a Gaussian, whose SD is a quarter of its peak at 300 ± 40 √(ln 4) ms.
  const leads = [1, -2, 3, 0.5].map((size, lead) => ({
    name: `e${lead}`,
    samplesMv: Float64Array.from({ length: 500 }, (_, ms) => size * Math.exp(-(((ms - 300) / 40) ** 2))),
  }));
  const beat = { rateHz: 1000, startMs: 0, leads };

  test("spans the maps above a quarter of the peak, within its limits", () => {
    const core = measureCoreAcm(beat, { qrsOffsetMs: 100, tOffsetMs: 450 });
    expect(core.fromMs).toBeCloseTo(300 - 40 * Math.sqrt(Math.log(4)), 1);
    expect(core.toMs).toBeCloseTo(300 + 40 * Math.sqrt(Math.log(4)), 1);
    expect(core.type).toBe("I");
    expect(measureCoreAcm(beat, { qrsOffsetMs: 240.5, tOffsetMs: 330.5 })).toMatchObject({
      fromMs: 270.5,
      toMs: 330.5,
    });
    expect(measureCoreAcm(beat, { qrsOffsetMs: 280, tOffsetMs: 305 }).reason).toMatch(/too short/);
    expect(measureCoreAcm(beat, { qrsOffsetMs: 100, tOffsetMs: 900 }).reason).toMatch(
      /reaches outside the beat/,
    );
  });

  test("under moved marks is the core ACM of those marks", () => {
    const turning = leads.map(({ name, samplesMv }, lead) => ({
      name,
      samplesMv: samplesMv.map((value, ms) => value * Math.cos(lead * (ms / 90))),
    }));
    const coreOf = (qrsOffsetMs, tOffsetMs) =>
      measureCoreAcm({ ...beat, leads: turning }, { qrsOffsetMs, tOffsetMs });
    const { shifted } = coreOf(235.5, 333.3);
    const moved = markShifts.map((by) => coreOf(235.5 + by.qrsOffsetMs, 333.3 + by.tOffsetMs).meanR);
    expect(new Set(moved).size).toBeGreaterThan(4);
    moved.forEach((meanR, shift) => expect(shifted[6 * shift]).toBeCloseTo(meanR, 6));
  });
});

describe("a departure map", () => {
  test("of a control is that against the other controls alone", () => {
    const maps = fc.uniqueArray(fc.integer({ min: -500, max: 500 }), { minLength: 4, maxLength: 12 });
    const property = fc.property(maps, (values) => {
      const [own, ...others] = values.map((value) => Float64Array.of(value / 7));
      const within = departureMap(own, summariseMaps([own, ...others]), own);
      const beside = departureMap(own, summariseMaps(others));
      expect(within.controls).toBe(others.length);
      expect(within.map[0]).toBeCloseTo(beside.map[0], 5);
    });
    fc.assert(property, { seed: 1 });
  });

  test("is absent where the other controls do not vary", () => {
    const maps = [5, 0.1, 0.1, 0.1].map((value) => Float64Array.of(value));
    expect(departureMap(maps[0], summariseMaps(maps), maps[0]).reason).toMatch(/the same value/);
    expect(departureMap(maps[1], summariseMaps(maps), maps[1]).ok).toBe(true);
  });
});

describeWithShared("measured torsos", () => {
  test("have a non-dipolar content, but no vectorcardiogram", async () => {
    const { rows } = await analyse(sharedPath("data/torso"));
    for (const row of rows) {
      expect(row.qrst_nondipolar_pct).toBeGreaterThan(0);
      expect(row.qrst_nondipolar_pct).toBeLessThan(30);
      expect(row.notes).toMatch(/The vectorcardiogram[^:]* could not be computed/);
    }
  });
});
