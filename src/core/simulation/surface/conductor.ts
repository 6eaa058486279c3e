import { LuDecomposition, Matrix } from "ml-matrix";
import type { Vector } from "./vector.js";

/** A closed surface. Each triangle runs anticlockwise as seen from outside. */
export interface Mesh {
  vertices: Vector[];
  triangles: [number, number, number][];
}

/** A homogeneous, insulated body with leads on its surface. */
export interface Conductor {
  vertices: Vector[];
  /** For each lead, what it reads per unit of infinite-medium potential at each vertex. */
  leadWeights: Float64Array[];
}

/** Joins rings of equal length, each anticlockwise from above and ordered downward, and closes both ends. */
export function meshOfRings(rings: Vector[][], top: Vector, bottom: Vector): Mesh {
  const around = rings[0].length;
  const vertices = [...rings.flat(), top, bottom];
  const triangles: Mesh["triangles"] = [];
  const last = (rings.length - 1) * around;
  for (let here = 0; here < around; here++) {
    const next = (here + 1) % around;
    triangles.push([vertices.length - 2, here, next], [vertices.length - 1, last + next, last + here]);
    for (let upper = 0; upper < last; upper += around) {
      const lower = upper + around;
      triangles.push([upper + here, lower + here, lower + next], [upper + here, lower + next, upper + next]);
    }
  }
  return { vertices, triangles };
}

/** The share of the full solid angle that each vertex's part of the surface takes, seen from one vertex. */
function solidAngleShares({ vertices, triangles }: Mesh, observer: number): Float64Array {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const offsets = new Float64Array(vertices.length);
    for (let i = 0; i < offsets.length; i++) offsets[i] = vertices[i][axis] - vertices[observer][axis];
    return offsets;
  });
  const distance = x.map((_, i) => Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]));
  const shares = new Float64Array(vertices.length);
  for (const triangle of triangles) {
    const a = triangle[0];
    const b = triangle[1];
    const c = triangle[2];
    if (a === observer || b === observer || c === observer) continue;
    const volume =
      x[a] * (y[b] * z[c] - z[b] * y[c]) +
      y[a] * (z[b] * x[c] - x[b] * z[c]) +
      z[a] * (x[b] * y[c] - y[b] * x[c]);
    const spread =
      distance[a] * distance[b] * distance[c] +
      (x[a] * x[b] + y[a] * y[b] + z[a] * z[b]) * distance[c] +
      (x[a] * x[c] + y[a] * y[c] + z[a] * z[c]) * distance[b] +
      (x[b] * x[c] + y[b] * y[c] + z[b] * z[c]) * distance[a];
    const third = Math.atan2(volume, spread) / (6 * Math.PI);
    shares[a] += third;
    shares[b] += third;
    shares[c] += third;
  }
  return shares;
}

/**
 * Solves the boundary-element equations of a body once for all sources. Each lead is a weighted sum of the
 * potentials at the vertices, with weights that add up to zero.
 */
export function solveConductor(mesh: Mesh, leads: Float64Array[]): Conductor {
  const count = mesh.vertices.length;
  const transposed = new Matrix(count, count);
  for (let observer = 0; observer < count; observer++) {
    const shares = solidAngleShares(mesh, observer);
    shares[observer] = -shares.reduce((sum, share) => sum + share);
    // The potential is defined only up to a constant; the term 1 / count picks one.
    for (let other = 0; other < count; other++) transposed.set(other, observer, 1 / count - shares[other]);
  }
  const solved = new LuDecomposition(transposed).solve(new Matrix(leads).transpose());
  return {
    vertices: mesh.vertices,
    leadWeights: leads.map((_, lead) => Float64Array.from(solved.getColumn(lead))),
  };
}

/** What each lead reads from a dipole, whose moment is given as the strength of a double layer times its area. */
export function dipolePotentials(conductor: Conductor, positionMm: Vector, moment: Vector): Float64Array {
  const { vertices, leadWeights } = conductor;
  const unbounded = new Float64Array(vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    const x = vertices[i][0] - positionMm[0];
    const y = vertices[i][1] - positionMm[1];
    const z = vertices[i][2] - positionMm[2];
    const square = x * x + y * y + z * z;
    unbounded[i] =
      (moment[0] * x + moment[1] * y + moment[2] * z) / (4 * Math.PI * square * Math.sqrt(square));
  }
  const potentials = new Float64Array(leadWeights.length);
  for (let lead = 0; lead < potentials.length; lead++) {
    const weights = leadWeights[lead];
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i] * unbounded[i];
    potentials[lead] = sum;
  }
  return potentials;
}
