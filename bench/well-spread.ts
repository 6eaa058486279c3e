import { min } from "simple-statistics";
import type { SpatialElectrode } from "../src/core/maps/map-types.js";

/** Takes, from a first electrode on, the one farthest from all that are taken. */
export function wellSpread(
  layout: SpatialElectrode[],
  first: SpatialElectrode,
  count: number,
): SpatialElectrode[] {
  const taken = [first];
  while (taken.length < count) {
    const gaps = layout.map((a) =>
      min(taken.map((b) => Math.hypot(a.xMm - b.xMm, a.yMm - b.yMm, a.zMm - b.zMm))),
    );
    taken.push(layout[gaps.indexOf(Math.max(...gaps))]);
  }
  return taken;
}
