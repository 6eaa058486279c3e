import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gridPlaces, surfaceDistanceMm } from "../../src/core/maps/grid.js";
import { chooseProjection, mapAt, placeOnGrid } from "../../src/core/maps/index.js";
import { cylinder, dipole, fieldOn, fullLayout, namesOf, relativeError, shippedLayout } from "./torsos.js";

const truth = gridPlaces.map((place) => dipole(place));
const projectionOf = (layout, options = {}) =>
  chooseProjection({ leadNames: namesOf(layout), layout, ...options });
const placeOf = (layout, name) => placeOnGrid(layout).electrodes.find(({ lead }) => lead === name);

describe("placing electrodes", () => {
  test("the sides, sternum and spine land on their columns for any torso and origin", () => {
    const range = (min, max) => fc.integer({ min, max });
    const origin = fc.tuple(range(-900, 900), range(-900, 900), range(-900, 900));
    const property = fc.property(range(80, 230), range(55, 95), origin, (halfWidth, depthPct, origin) => {
      const layout = cylinder({ size: [halfWidth, (halfWidth * depthPct) / 100, 2.1 * halfWidth], origin });
      const wanted = { e1: [1, 0.5], e4: [1, 4.25], e43: [5.5, 8], e82: [10, 11.75] };
      for (const [name, [row, column]] of Object.entries(wanted)) {
        expect(surfaceDistanceMm(placeOf(layout, name), { row, column })).toBeLessThan(1e-6);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("named levels fix the rows of a layout that stops short of the waist", () => {
    const level = (lead, zMm) => ({ lead, xMm: 0, yMm: -115, zMm });
    const layout = [
      ...cylinder({ size: [170, 115, 240] }),
      { ...level("sternal_notch", 0), yMm: 0 },
      level("V2", -120),
    ];
    expect(placeOf(layout, "e4").column).toBeCloseTo(4.25, 6);
    expect(placeOf(layout, "e84").row).toBeCloseTo(1.5 + 240 / 40, 9);
    expect(projectionOf(layout, { leadNames: namesOf(cylinder()) }).warnings).toEqual([]);
  });

  test("electrodes on a wrist and an ankle neither move the others nor enter the map", () => {
    const limbs = [
      { lead: "wrist", xMm: 600, yMm: 0, zMm: -400 },
      { lead: "ankle", xMm: 90, yMm: 0, zMm: -1200 },
    ];
    const projection = projectionOf([...cylinder(), ...limbs]);
    expect(projection.weights).toEqual(projectionOf(cylinder()).weights);
    expect(projection.warnings).toEqual([expect.stringMatching(/off the torso: wrist, ankle/)]);
  });
});

describe("the default estimate", () => {
  test("gives back a full grid of electrodes exactly, in any order", () => {
    const layout = fullLayout.toReversed();
    expect([...mapAt(fieldOn(layout), 0, projectionOf(layout))]).toEqual(truth);
  });

  test("recovers a dipole's map from the 24 leads, and a change of reference only shifts it", () => {
    const projection = projectionOf(shippedLayout);
    const map = mapAt(fieldOn(shippedLayout), 0, projection);
    expect(relativeError(map, truth)).toBeLessThan(0.05);
    expect(projection.warnings).toEqual([]);
    const shifted = mapAt(
      fieldOn(shippedLayout, (site) => dipole(site) + 7),
      0,
      projection,
    );
    shifted.forEach((value, point) => expect(value - map[point]).toBeCloseTo(7, 9));
  });

  test("finds the level of the heart from a beat of any size and polarity, and is the better for it", () => {
    const low = (place) => dipole(place, [30, -25, -240]);
    const wanted = gridPlaces.map(low);
    const beat = fieldOn(shippedLayout, low);
    const fitted = projectionOf(shippedLayout, { beat });
    expect(Math.abs(fitted.heartRow - 7)).toBeLessThan(0.5);
    expect(fitted.warnings).toEqual([expect.stringMatching(/heart near row 7/)]);
    expect(relativeError(mapAt(beat, 0, fitted), wanted)).toBeLessThan(
      relativeError(mapAt(beat, 0, projectionOf(shippedLayout)), wanted),
    );
    const turned = fieldOn(shippedLayout, (site) => 3 - 50 * low(site));
    expect(projectionOf(shippedLayout, { beat: turned }).heartRow).toBeCloseTo(fitted.heartRow, 6);
  });

  test("warns when front and back are exchanged in the layout", () => {
    const beat = fieldOn(placeOnGrid(cylinder()).electrodes);
    const reversed = cylinder().map((site) => ({ ...site, yMm: -site.yMm }));
    expect(projectionOf(cylinder(), { beat }).warnings).toEqual([]);
    expect(projectionOf(reversed, { beat }).warnings).toEqual([expect.stringMatching(/not over the heart/)]);
  });

  test("keeps the general weights for a flat beat", () => {
    const flat = projectionOf(shippedLayout, { beat: fieldOn(shippedLayout, () => 0) });
    expect(flat.weights).toEqual(projectionOf(shippedLayout).weights);
  });

  test("puts different torsos with different layouts on the same grid", () => {
    const maps = [
      { rings: 9, around: 14, size: [200, 150, 400], origin: [30, 500, -80] },
      { rings: 6, around: 11, size: [140, 90, 310], origin: [0, 0, 0] },
    ].map((torso) => {
      const layout = cylinder(torso);
      const field = (site) => {
        const [x, y, z] = [site.xMm, site.yMm, site.zMm].map(
          (mm, axis) => (mm - torso.origin[axis]) / torso.size[axis],
        );
        return (x - y) * Math.exp(-4 * (z + 0.5) ** 2) - z;
      };
      return mapAt(fieldOn(layout, field), 0, projectionOf(layout));
    });
    expect(relativeError(maps[0], maps[1])).toBeLessThan(0.03);
  });

  test("matches names in any case, and says which it could not match", () => {
    const leadNames = [
      ...namesOf(shippedLayout)
        .slice(1)
        .map((name) => name.toLowerCase()),
      "resp",
    ];
    const projection = projectionOf(shippedLayout, { leadNames });
    expect(projection.leadNames).toHaveLength(23);
    expect(projection.warnings.join(" ")).toMatch(
      /recording lacks these electrodes of the layout: E1\..*layout lacks them: resp\./,
    );
  });

  test.each([
    ["the front alone", fullLayout.filter(({ column }) => column <= 8), /from any sound electrode/],
    ["the front alone, in space", cylinder({ turn: 0.54 }), /from any sound electrode/],
    ["a flat patch", cylinder().map((site) => ({ ...site, yMm: 0 })), /do not surround a torso/],
    ["a belt", fullLayout.filter(({ row }) => row >= 4 && row <= 7), /fewer than 6 rows/],
    ["a belt in space", cylinder({ size: [170, 115, 120] }), /too little of the torso/],
    ["eight electrodes", shippedLayout.filter((_, index) => index % 3 === 0), /recording has 8/],
    ["two electrodes in space", cylinder().slice(0, 2), /do not surround a torso/],
    ["x and y exchanged", cylinder({ size: [115, 170, 360] }), /axes are/],
    ["y and z exchanged", cylinder().map((site) => ({ ...site, yMm: site.zMm, zMm: site.yMm })), /axes are/],
    ["a place off the grid", [...shippedLayout, { lead: "x", row: 15, column: 3 }], /electrode x at row 15/],
    ["a grid of 16 columns", [...shippedLayout, { lead: "x", row: 3, column: 16 }], /off the grid/],
    ["a repeated name", [...shippedLayout, shippedLayout[0]], /E1/],
  ])("refuses %s", (_, layout, reason) => {
    expect(projectionOf(layout).reason).toMatch(reason);
  });
});

describe("a transfer matrix", () => {
  const { leadNames, weights } = projectionOf(shippedLayout);
  const transfer = { leadNames, weights };

  test("is applied as it stands, by lead name", () => {
    const own = { leadNames: ["b", "a"], weights: Float64Array.from({ length: 300 }, (_, index) => index) };
    const beat = fieldOn([{ lead: "a" }, { lead: "b" }], ({ lead }) => (lead === "a" ? 10 : 1));
    const mapWith = (transfer) => [...mapAt(beat, 0, chooseProjection({ leadNames: ["a", "b"], transfer }))];
    expect(mapWith(own)).toEqual(gridPlaces.map((_, point) => 2 * point + 10 * (2 * point + 1)));
    own.weights[0] = 5;
    expect(mapWith(own)[0]).toBe(15);
  });

  test.each([
    ["the default estimate", { layout: shippedLayout }],
    ["a matrix with a layout", { layout: shippedLayout, transfer }],
    ["a matrix alone", { transfer }],
  ])("%s rebuilds a faulty lead without reading it", (_, options) => {
    for (const bad of ["E1", "E7", "E12", "E20"]) {
      const projection = chooseProjection({ leadNames, badLeads: [bad], ...options });
      const beat = fieldOn(shippedLayout, (site) => (site.lead === bad ? NaN : dipole(site)));
      expect(projection.rebuiltLeads).toEqual([bad]);
      expect(relativeError(mapAt(beat, 0, projection), truth)).toBeLessThan(0.1);
    }
  });

  test("is refused when it has the wrong size or too many of its leads are lost", () => {
    expect(
      chooseProjection({ leadNames, transfer: { leadNames, weights: weights.slice(24) } }).reason,
    ).toMatch(/150 weights/);
    expect(chooseProjection({ leadNames: leadNames.slice(7), transfer }).reason).toMatch(/7 of .* too many/);
  });
});
