import { gridColumns, type GridPlace, standardPosition, twelveLeadPlaces } from "../../maps/grid.js";
import type { GridElectrode } from "../../maps/map-types.js";
import { type Conductor, meshOfRings, solveConductor } from "./conductor.js";
import type { Vector } from "./vector.js";

/** The leads of a simulated recording in their body: the grid's elliptic cylinder, closed at both ends. */
export interface Torso extends Conductor {
  leadNames: string[];
}

/** A lead as a weighted sum of the potentials at places on the skin. */
type LeadTerms = [GridPlace, number][];

const verticesAround = 26;
/** The grid rows of the mesh's rings, closest where the field is steepest. */
const ringRows = [0, 1.3, 2.5, 3.5, 4.3, 5, 5.7, 6.5, 7.5, 8.7, 10.2, 12];
/** Heights count from this row, on which the middle of the ventricles lies. */
const heartRow = 5.1;
const [rightArm, leftArm, leftLeg] = twelveLeadPlaces.slice(6);
const chestPlaces = twelveLeadPlaces.slice(0, 6);

function ring(row: number, size = 1): Vector[] {
  return Array.from({ length: verticesAround }, (_, step) => {
    const column = 0.5 + (gridColumns * step) / verticesAround;
    const [xMm, yMm, zMm] = standardPosition({ row: row - heartRow + 1, column });
    return [size * xMm, size * yMm, zMm];
  });
}

/** Bilinear interpolation between the vertices round each place. The first ring is that of the shoulders. */
function vertexWeights(terms: LeadTerms, vertexCount: number): Float64Array {
  const weights = new Float64Array(vertexCount);
  for (const [{ row, column }, weight] of terms) {
    const below = ringRows.findIndex((ringRow) => ringRow > row);
    const up = (ringRows[below] - row) / (ringRows[below] - ringRows[below - 1]);
    const position = ((column - 0.5) / gridColumns + 1) * verticesAround;
    for (const step of [Math.floor(position), Math.floor(position) + 1]) {
      const share = weight * (1 - Math.abs(position - step));
      weights[below * verticesAround + (step % verticesAround)] += share * up;
      weights[(below + 1) * verticesAround + (step % verticesAround)] += share * (1 - up);
    }
  }
  return weights;
}

function buildTorso(leads: [name: string, LeadTerms][]): Torso {
  const rings = [ring(-0.4, 0.6), ...ringRows.map((row) => ring(row))];
  const mesh = meshOfRings(rings, [0, 0, rings[0][0][2]], [0, 0, rings[ringRows.length][0][2]]);
  const picks = leads.map(([, terms]) => vertexWeights(terms, mesh.vertices.length));
  return { ...solveConductor(mesh, picks), leadNames: leads.map(([name]) => name) };
}

function against(reference: GridPlace[], lead: string, place: GridPlace): [string, LeadTerms] {
  return [lead, [[place, 1], ...reference.map((limb): [GridPlace, number] => [limb, -1 / reference.length])]];
}

function unipolar(electrode: GridElectrode): [string, LeadTerms] {
  return against([rightArm, leftArm, leftLeg], electrode.lead, electrode);
}

/** Unipolar leads, against Wilson's terminal, at places on the 10 x 15 grid. */
export function gridTorso(electrodes: GridElectrode[]): Torso {
  return buildTorso(electrodes.map(unipolar));
}

/** The eight independent leads of the standard ECG. */
export function eightLeadTorso(): Torso {
  return buildTorso([
    against([rightArm], "I", leftArm),
    against([rightArm], "II", leftLeg),
    ...chestPlaces.map(unipolar),
  ]);
}
