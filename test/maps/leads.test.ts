import { describe, expect, test } from "vitest";
import { chooseProjection, mapAt } from "../../src/core/maps/index.js";
import { beatOf } from "./torsos.js";

// Electrode potentials, from which the stored leads follow by their definitions.
const [R, L, F] = [-0.4, 0.3, 0.7];
const wilson = (R + L + F) / 3;
const chest = { V1: 1, V2: 2, V3: 3, V4: 4, V5: 5, V6: 6 };
const limbs = {
  I: L - R,
  II: F - R,
  III: F - L,
  aVR: R - (L + F) / 2,
  aVL: L - (R + F) / 2,
  aVF: F - (R + L) / 2,
};
const ninePoints = [1, 2, 3, 4, 5, 6, R - wilson, L - wilson, F - wilson].map((value) =>
  expect.closeTo(value, 12),
);

function mapOf(values, badLeads = []) {
  const beat = beatOf(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, [0, value]])));
  const projection = chooseProjection({ leadNames: Object.keys(values), badLeads, beat });
  return { ...projection, map: projection.ok && [...mapAt(beat, 1, projection)] };
}

describe("a 12-lead ECG", () => {
  test.each([
    [8, { ...chest, II: limbs.II, I: limbs.I }],
    [12, { ...limbs, ...chest }],
    [15, { ...limbs, ...chest, VX: 9, VY: 9, VZ: NaN }],
  ])("stored as %i leads gives the nine potentials against Wilson's terminal", (_, leads) => {
    expect(mapOf(leads)).toMatchObject({
      map: ninePoints,
      pointSet: { key: "twelve-lead" },
      rebuiltLeads: [],
    });
  });

  test("any two sound limb leads give the same map", () => {
    const names = Object.keys(limbs);
    for (const kept of names.flatMap((first, at) => names.slice(at + 1).map((second) => [first, second]))) {
      const bad = names.filter((name) => !kept.includes(name));
      const { map, rebuiltLeads } = mapOf(
        { ...limbs, ...chest, ...Object.fromEntries(bad.map((name) => [name, NaN])) },
        bad,
      );
      expect(map).toEqual(ninePoints);
      expect(rebuiltLeads).toEqual(bad.filter((name) => name === "I" || name === "II"));
    }
  });

  test("limb leads that were computed from a flat lead I do not rebuild it", () => {
    const { II } = limbs;
    const derived = { I: 0, II, III: II, aVR: -II / 2, aVL: -II / 2, aVF: II };
    expect(mapOf({ ...derived, ...chest }, ["I"]).reason).toMatch(/repeat its fault/);
    expect(mapOf({ ...limbs, I: 0, ...chest }, ["I"]).map).toEqual(ninePoints);
  });

  test("a fault that nothing makes up for gives a reason", () => {
    expect(mapOf({ ...limbs, ...chest }, ["V3"]).reason).toMatch(/lead V3 is faulty/);
    expect(mapOf({ I: 1, II: 2, ...chest }, ["II"]).reason).toMatch(/two independent limb leads/);
  });
});

describe("other leads without a layout", () => {
  test("keep their values, in an order that does not depend on the file's", () => {
    const [first, second] = [mapOf({ e10: 3, e2: 2, a: 1 }), mapOf({ a: 1, e2: 2, e10: 3 })];
    expect(first).toMatchObject({ map: [1, 2, 3], pointSet: { kind: "leads", names: ["a", "e2", "e10"] } });
    expect(second.pointSet).toEqual(first.pointSet);
  });

  test("lose a faulty lead, and then lie on another point set", () => {
    const leads = { a: 1, b: NaN, c: 3 };
    expect(mapOf(leads, ["b"])).toMatchObject({ map: [1, 3], warnings: [expect.stringMatching(/lack b/)] });
    expect(mapOf(leads, ["b"]).pointSet.key).not.toBe(mapOf(leads).pointSet.key);
  });

  test("must have different names", () => {
    expect(chooseProjection({ leadNames: ["a", "b", "a"] }).reason).toMatch(/two leads are named a/);
  });
});
