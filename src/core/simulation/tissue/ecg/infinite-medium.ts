import { areaShare, gridOf, stencil } from "../slab/grid.js";
import { intracellularConductivity, leadPoints, slabOrigin, type Geometry } from "./geometry.js";

/**
 * Strategy A: ψ = -1/(4π c_t) ∫ c_i ∇φ · ∇(1/d) dv. With φ and 1/d on the slab's own elements the integral is
 * the stiffness matrix between their nodal values, so a lead's row is minus that matrix times 1/d.
 */
export function infiniteMediumTransfer(geometry: Geometry): Float64Array[] {
  const grid = gridOf(geometry.slab);
  const { rows, columns, spacingCm } = grid;
  const [originX, originY] = slabOrigin(geometry);
  const weights = stencil(intracellularConductivity(geometry), spacingCm);
  const { slabThicknessCm, torsoSPerM } = geometry.conductor;
  const scale = (slabThicknessCm * spacingCm ** 2) / (4 * Math.PI * torsoSPerM);
  const mirrored = (index: number, count: number) => count - 1 - Math.abs(count - 1 - Math.abs(index));

  return leadPoints(geometry).map(([leadX, leadY]) => {
    const inverseDistance = new Float64Array(rows * columns).map((_, node) => {
      const x = originX + Math.floor(node / columns) * spacingCm - leadX;
      const y = originY + (node % columns) * spacingCm - leadY;
      return 1 / Math.sqrt(x * x + y * y);
    });
    return inverseDistance.map((own, node) => {
      const [row, column] = [Math.floor(node / columns), node % columns];
      const rise = (down: number, right: number) =>
        inverseDistance[mirrored(row + down, rows) * columns + mirrored(column + right, columns)] - own;
      const divergence =
        weights.across * (rise(-1, 0) + rise(1, 0)) +
        weights.along * (rise(0, -1) + rise(0, 1)) +
        weights.diagonal * (rise(-1, -1) + rise(-1, 1) + rise(1, -1) + rise(1, 1));
      return scale * areaShare(grid, row, column) * divergence;
    });
  });
}
