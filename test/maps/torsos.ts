import { readFileSync } from "node:fs";
import { csvParse } from "d3-dsv";
import { gridPlaces, standardPosition } from "../../src/core/maps/grid.js";

export const shippedLayout = csvParse(
  readFileSync(new URL("../../data/layouts/torso-24.csv", import.meta.url), "utf8"),
  ({ lead, row, column }) => ({ lead, row: Number(row), column: Number(column) }),
);

export const fullLayout = gridPlaces.map((place, index) => ({ lead: `g${index + 1}`, ...place }));

export const namesOf = (layout) => layout.map(({ lead }) => lead);

/** Rings of electrodes on an elliptic cylinder, from the subject's right side across the front. */
export function cylinder({
  rings = 7,
  around = 12,
  size = [170, 115, 360],
  origin = [0, 0, 0],
  turn = 1,
} = {}) {
  return Array.from({ length: rings * around }, (_, index) => {
    const angle = (2 * Math.PI * turn * (index % around)) / around;
    return {
      lead: `e${index + 1}`,
      xMm: origin[0] - size[0] * Math.cos(angle),
      yMm: origin[1] - size[1] * Math.sin(angle),
      zMm: origin[2] - (size[2] * Math.floor(index / around)) / (rings - 1),
    };
  });
}

/** The potential of a dipole in an unbounded medium, at a place on the standard torso. */
export function dipole(place, source = [45, -15, -175], moment = [0.6, -0.6, -0.5]) {
  const offset = standardPosition(place).map((value, axis) => value - source[axis]);
  return (
    (1e4 * offset.reduce((sum, value, axis) => sum + value * moment[axis], 0)) / Math.hypot(...offset) ** 3
  );
}

/** A beat at 1 kHz from the samples of each lead. */
export const beatOf = (samples) => ({
  rateHz: 1000,
  startMs: 0,
  leads: Object.entries(samples).map(([name, values]) => ({ name, samplesMv: Float64Array.from(values) })),
});

export const fieldOn = (layout, field = dipole) =>
  beatOf(Object.fromEntries(layout.map((site) => [site.lead, [field(site)]])));

export function relativeError(values, wanted) {
  return Math.hypot(...Array.from(values, (value, index) => value - wanted[index])) / Math.hypot(...wanted);
}
