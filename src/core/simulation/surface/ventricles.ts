import { type Conductor, dipolePotentials } from "./conductor.js";
import { add, cross, norm, scale, subtract, unit, type Vector } from "./vector.js";

/** Where a heart lies in the torso, and how large it is. */
export interface HeartShape {
  /** The middle of the left ventricle's base. */
  baseMm: Vector;
  /** The direction from base to apex. */
  axis: Vector;
  /** The turn about that axis, from the position with the right ventricle in front and to the right. */
  rollRad: number;
  /** 1 for a left ventricle 85 mm long and 70 mm wide. */
  size: number;
}

/** A piece of the closed surface round the muscle of one ventricle. */
export interface SurfaceNode {
  wall: "left" | "right";
  positionMm: Vector;
  /** The normal out of the muscle, times the area. */
  areaMm2: Vector;
  /** 0 on the endocardium, 1 on the epicardium. */
  depth: number;
  /** 0 at the base, 1 at the apex. */
  apical: number;
  /** The angle round the long axis from the middle of the septum; positive toward the anterior wall. */
  angleRad: number;
}

export interface Ventricles {
  nodes: SurfaceNode[];
  /** A point of a wall, by the coordinates of a node. */
  pointAt(wall: SurfaceNode["wall"], angleRad: number, apical: number, depth: number): Vector;
}

export const typicalHeart: HeartShape = {
  baseMm: [18, -2, 20],
  axis: [0.72, -0.46, -0.52],
  rollRad: 0,
  size: 1,
};

/** The left ventricle is a thick cup; the right free wall is a thin shell that bulges from its septal side. */
const walls = [
  { wall: "left", halfAngleRad: Math.PI, reach: 1, sectors: 10, rings: 4 },
  { wall: "right", halfAngleRad: 1.4, reach: 0.75, sectors: 5, rings: 3 },
] as const;

/** The double layer of a fully depolarised surface: 100 mV times the ratio of the conductivities. */
const doubleLayerMv = 35;

export function buildVentricles({ baseMm, axis, rollRad, size }: HeartShape): Ventricles {
  const long = unit(axis);
  const level = unit(cross([0, 0, -1], long));
  const up = cross(level, long);
  const turned = (angleRad: number): Vector => add(scale(level, Math.cos(angleRad)), up, Math.sin(angleRad));

  const pointAt: Ventricles["pointAt"] = (wall, angleRad, apical, depth) => {
    const [{ halfAngleRad, reach }, isLeft] = [walls[wall === "left" ? 0 : 1], wall === "left"];
    const latitude = (apical * reach * Math.PI) / 2;
    const bulgeMm = 24 * Math.cos((angleRad / halfAngleRad) * (Math.PI / 2));
    const radiusMm = isLeft ? 25 + 10 * depth : 35 + bulgeMm + 4 * depth;
    const lengthMm = isLeft ? 77 + 8 * depth : 82 + 3 * depth;
    const centre = add(baseMm, long, size * lengthMm * Math.sin(latitude));
    return add(centre, turned(angleRad + rollRad), size * radiusMm * Math.cos(latitude));
  };

  const nodes = walls.flatMap(({ wall, halfAngleRad, sectors, rings }) => {
    const angleOf = (sector: number): number => halfAngleRad * ((2 * sector) / sectors - 1);
    // A face is spanned from a corner by two steps in (sector, ring, depth), whose order sets its normal.
    const face = (corner: Vector, first: Vector, second: Vector): SurfaceNode => {
      const [a, b, c, d] = [
        corner,
        add(corner, first),
        add(add(corner, first), second),
        add(corner, second),
      ].map(([sector, ring, depth]) => pointAt(wall, angleOf(sector), ring / rings, depth));
      const [sector, ring, depth] = add(corner, add(first, second), 0.5);
      return {
        wall,
        positionMm: scale(add(add(a, b), add(c, d)), 0.25),
        areaMm2: scale(cross(subtract(c, a), subtract(d, b)), 0.5),
        depth,
        apical: ring / rings,
        angleRad: angleOf(sector),
      };
    };
    const [round, down, out]: Vector[] = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const faces: SurfaceNode[] = [];
    for (let sector = 0; sector < sectors; sector++) {
      for (let ring = 0; ring < rings; ring++) {
        faces.push(face([sector, ring, 0], round, down), face([sector, ring, 1], down, round));
      }
      faces.push(face([sector, 0, 0], out, round));
      if (wall === "right") faces.push(face([sector, rings, 0], round, out));
    }
    for (let ring = 0; wall === "right" && ring < rings; ring++) {
      faces.push(face([0, ring, 0], down, out), face([sectors, ring, 0], out, down));
    }
    return faces;
  });
  return { nodes, pointAt };
}

/**
 * The equivalent surface source: for each lead, the mV that it reads when one node alone is fully depolarised.
 * Every row adds up to zero, as a uniformly polarised heart gives no signal.
 */
export function transferMatrix(conductor: Conductor, nodes: SurfaceNode[]): Float64Array[] {
  const columns = nodes.map(({ positionMm, areaMm2 }) =>
    dipolePotentials(conductor, positionMm, scale(areaMm2, -doubleLayerMv)),
  );
  const areas = nodes.map(({ areaMm2 }) => norm(areaMm2));
  const totalArea = areas.reduce((sum, area) => sum + area);
  return conductor.leadWeights.map((_, lead) => {
    const row = new Float64Array(nodes.length).map((_, node) => columns[node][lead]);
    // Point dipoles close the surface only nearly.
    const leak = row.reduce((sum, value) => sum + value) / totalArea;
    return row.map((value, node) => value - leak * areas[node]);
  });
}
