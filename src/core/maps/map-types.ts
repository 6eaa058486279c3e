/** One value per map point. Grid points run by rows from the top left. */
export type MapValues = Float64Array;

/** The points on which a subject's maps lie. Subjects are compared only when their `key` is the same. */
export interface PointSet {
  kind: "grid" | "twelve-lead" | "leads";
  key: string;
  /** "1" to "150" on the grid, otherwise lead names. */
  names: string[];
}

/** In mV·ms. */
export interface IntegralMaps {
  qrs: MapValues;
  stt: MapValues;
  qrst: MapValues;
}

/** In mm: +x to the subject's left, +y to the back, +z up. */
export interface SpatialElectrode {
  lead: string;
  xMm: number;
  yMm: number;
  zMm: number;
}

/** On the 10 x 15 grid, counted from 1 at the top left. */
export interface GridElectrode {
  lead: string;
  row: number;
  column: number;
}

export type Layout = SpatialElectrode[] | GridElectrode[];

/** A lab's own or a learned step from leads to the grid. */
export interface TransferMatrix {
  leadNames: string[];
  /** The 150 grid points by leads, row after row. */
  weights: Float64Array;
}

/** The linear step from a recording's leads to map points. */
export interface Projection {
  pointSet: PointSet;
  /** "supplied" is any transfer matrix, whether the lab's own or a learned one. */
  method: "leads" | "twelve-lead" | "estimated" | "supplied";
  /** The leads that it reads, in the order of the columns of `weights`. */
  leadNames: string[];
  /** Points by leads, row after row. */
  weights: Float64Array;
  /** Where the electrodes lie on the grid, when there is a layout. Rows and columns may be fractional. */
  electrodes?: GridElectrode[];
  /** The row at which the beat puts the heart, when the estimate was fitted to one. */
  heartRow?: number;
  /** Faulty leads whose values are estimated from the others. */
  rebuiltLeads: string[];
  /** What an analyst should know before trusting these maps, a sentence each. */
  warnings: string[];
}
