import type { DiscMesh } from "./disc-mesh.js";
import { intracellularConductivity, type Geometry } from "./geometry.js";
import { assemble, multiply, solve } from "./stiffness.js";

/**
 * Strategy B: ∇·(c ∇ψ) = -∇·(c_i ∇φ) in an insulated disc, where c is c_i + c_o in the slab and c_t outside.
 * By reciprocity one solution for each lead, with a unit current fed in there, gives the weight of every slab
 * node of the mesh. Leads are measured against the mean of the rim.
 */
export function bidomainTransfer(geometry: Geometry, mesh: DiscMesh): Float64Array[] {
  const { extracellularRatio, torsoSPerM, leadCount } = geometry.conductor;
  const { slabNodeCount, rimNodeCount } = mesh;
  const inner = intracellularConductivity(geometry);
  const bulk = {
    across: inner.across * (1 + extracellularRatio),
    along: inner.along * (1 + extracellularRatio),
  };
  const torso = { across: torsoSPerM, along: torsoSPerM };
  const inSlab = (triangle: number[]) => triangle.every((node) => node < slabNodeCount);
  const conductor = assemble(mesh, (triangle) => (inSlab(triangle) ? bulk : torso));
  const source = assemble(mesh, (triangle) => (inSlab(triangle) ? inner : undefined));

  return Array.from({ length: leadCount }, (_, lead) => {
    const currents = new Float64Array(mesh.points.length);
    currents.fill(-1 / rimNodeCount, slabNodeCount, slabNodeCount + rimNodeCount);
    currents[slabNodeCount + (lead * rimNodeCount) / leadCount] += 1;
    const leadField = solve(conductor, currents).slice(0, slabNodeCount);
    return multiply(source, leadField).map((weight) => -weight);
  });
}
