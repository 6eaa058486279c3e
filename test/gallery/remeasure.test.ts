import { describe, expect, test } from "vitest";
import { worstFirst } from "../../src/core/review/order.js";
import { chooseProjection } from "../../src/core/maps/projection.js";
import { indicesWithin, remeasure } from "../../src/core/review/remeasure.js";

/** Lead k is the ramp k · t / 1000 mV, so its integral from a to b is k (b² − a²) / 2000 mV·ms. */
const slopes = { a: 1, b: 2, c: -3, d: 5 };
const leads = Object.entries(slopes).map(([name, slope]) => ({
  name,
  samplesMv: Float64Array.from({ length: 501 }, (_, index) => (slope * (1000 + index)) / 1000),
}));
const beat = { representative: { rateHz: 1000, startMs: 1000, leads }, leadFaults: [], undone: [] };
const detail = { beat, projection: chooseProjection({ leadNames: Object.keys(slopes) }) };
const marks = { qrsOnsetMs: 1010, qrsOffsetMs: 1100.5, tOffsetMs: 1400 };

describe("measuring a beat again", () => {
  test("integrates between the moved marks, on the recording's clock", () => {
    const { integrals, acm } = remeasure(detail, marks, []);
    expect(integrals.qrs[2]).toBeCloseTo((-3 * (1100.5 ** 2 - 1010 ** 2)) / 2000, 9);
    expect(integrals.stt[3]).toBeCloseTo((5 * (1400 ** 2 - 1100.5 ** 2)) / 2000, 9);
    expect(acm).toMatchObject({ type: "I", tMaxMv: 7 });
  });

  test("leaves a bad lead out", () => {
    expect(remeasure(detail, marks, ["b"]).projection.pointSet.names).toEqual(["a", "c", "d"]);
  });

  test("says why there are no maps", () => {
    expect(remeasure(detail, { ...marks, tOffsetMs: undefined }, []).reason).toBe("there is no T offset");
    expect(remeasure(detail, { ...marks, tOffsetMs: 1600 }, []).reason).toMatch(/outside the beat/);
    const rebuilt = { ...detail.projection, method: "supplied", rebuiltLeads: ["e"] };
    expect(remeasure({ beat, projection: rebuilt }, marks, ["b"]).reason).toMatch(/only the next build/);
  });

  test("compares the new map with the controls, and not with patients or the subject's old maps", () => {
    const subject = (id, second, isControl = true) => ({
      id,
      isControl,
      integrals: {
        qrs: Float64Array.of(0, second),
        stt: Float64Array.of(2, 0),
        qrst: Float64Array.of(2, second),
      },
    });
    const subjects = [
      subject("self", 0),
      subject("patient", 1, false),
      subject("near", 4),
      subject("far", 8),
    ];
    // alpha = 1/2 fits the first point, which leaves (0, −second) and so an RMS of second / √2.
    const indices = indicesWithin({ subjects }, "self", { qrst: Float64Array.of(1, 0) }, "reject");
    expect(indices).toMatchObject({ acceptable: 2, alpha: 0.5, minControl: 2 });
    expect(indices.viMin).toBeCloseTo(4 / Math.SQRT2, 12);
    expect(indices.viMean).toBeCloseTo(6 / Math.SQRT2, 12);
  });
});

test("review starts with failed subjects and goes on by rising quality", () => {
  const rows = [
    { id: "good", status: "ok", quality_score: 1 },
    { id: "decided", status: "excluded", quality_score: 0.9 },
    { id: "poor", status: "ok", quality_score: 0.2 },
    { id: "no T", status: "excluded" },
  ];
  expect(worstFirst(rows, ["decided"]).map(({ id }) => id)).toEqual(["no T", "poor", "decided", "good"]);
});
