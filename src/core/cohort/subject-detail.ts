import type { VIndexDetail } from "../indices/v-index/index.js";
import type { Layout, Projection } from "../maps/map-types.js";
import type { BeatAnalysis } from "../signal/beat-types.js";
import type { Measures } from "./subject.js";

/** All that a page needs to draw one subject and to recompute its maps. It is loaded on demand. */
export interface SubjectDetail {
  /** Absent when the beat gave no maps, as when it has no measurable T wave. */
  measures?: Measures;
  /** Absent for ready-made maps, like the rest. */
  beat?: BeatAnalysis;
  layout?: Layout;
  projection?: Projection;
  vIndex?: VIndexDetail;
}
