import type { ConductorParameters, TissueParameters } from "../parameters.js";
import type { Diffusion } from "../slab/grid.js";

export type Point = [xCm: number, yCm: number];

/** What the leads depend on. */
export interface Geometry {
  slab: TissueParameters["slab"];
  conductor: ConductorParameters;
}

/** The lower end of the endocardial face, from the centre of the disc. */
export function slabOrigin({ slab, conductor }: Geometry): Point {
  return [conductor.slabOffsetXCm - slab.widthCm / 2, conductor.slabOffsetYCm - slab.lengthCm / 2];
}

export function rimPoints(diameterCm: number, count: number): Point[] {
  return Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * index) / count;
    return [(diameterCm / 2) * Math.cos(angle), (diameterCm / 2) * Math.sin(angle)];
  });
}

export function leadPoints({ conductor }: Geometry): Point[] {
  return rimPoints(conductor.discDiameterCm, conductor.leadCount);
}

/** In S/m. Equal anisotropy makes it proportional to the diffusion. */
export function intracellularConductivity({ slab, conductor }: Geometry): Diffusion {
  const along = conductor.intracellularSPerM;
  return { along, across: (along * slab.diffusionAcrossCm2PerMs) / slab.diffusionAlongCm2PerMs };
}
