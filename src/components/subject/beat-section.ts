import { html } from "htl";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { Projection } from "../../core/maps/map-types.js";
import type { BeatAnalysis } from "../../core/signal/beat-types.js";
import { markKeys } from "../../core/signal/manual-marks.js";
import { figure } from "../common/index.js";
import { responsive } from "../maps/controls.js";
import { addMarks, beatPlot } from "./beat-plot.js";
import { leadGrid } from "./lead-grid.js";
import type { ShownSubject } from "./load-subject.js";
import { flagsOf, type SubjectRow } from "./measures.js";
import { faultyLeadsOf, formatMs, markNames, withoutLeads } from "./traces.js";

const baselines = {
  tp: "The baseline runs through the TP segments.",
  pq: "There is no TP segment, so the baseline runs through the PQ segments.",
  none: "No baseline was removed.",
};

/** The beat's own grade knows nothing of the controls, so the row has the last word. */
export function describeQuality(
  { quality }: BeatAnalysis,
  row: SubjectRow | undefined,
  info: StudyInfo,
): string {
  const grade = row?.quality ?? quality.grade;
  const hasFewControls = row !== undefined && flagsOf(row, info).includes("few-controls");
  const reasons = [...quality.reasons, ...(hasFewControls ? ["too few controls are acceptable"] : [])];
  const remarks = reasons.map((reason) => reason.replace(/\.$/, "")).join("; ");
  return `The quality is ${grade}${remarks && `${grade === "good" ? ", though" : ":"} ${remarks}`}.`;
}

function describeBeats({ beats, baseline }: BeatAnalysis): string {
  const used = beats.filter((beat) => beat.used).length;
  const rejections = beats.flatMap(({ rejection }) => rejection ?? []);
  const counts = [...new Set(rejections)].map(
    (why) => `${rejections.filter((other) => other === why).length} ${why}`,
  );
  const source =
    beats.length === 1
      ? "the recording's only one"
      : `${used === 1 ? "one" : `the average of ${used}`} of the ${beats.length} found`;
  return `The beat is ${source}${counts.length > 0 ? ` (rejected: ${counts.join(", ")})` : ""}. ${baselines[baseline]}`;
}

export function describeMarks({ marks, manual, tOffsetReason }: BeatAnalysis): string {
  const phrases = markKeys.map((key) => {
    const timeMs = marks[key];
    if (timeMs === undefined)
      return `${markNames[key]} not measurable${tOffsetReason ? ` (${tOffsetReason})` : ""}`;
    return `${markNames[key]} at ${formatMs(timeMs)} (${manual.includes(key) ? "manual" : "detected"})`;
  });
  return `The marks are: ${phrases.join(", ")}.`;
}

function describeFaults({ leadFaults }: BeatAnalysis, projection?: Projection): string {
  if (leadFaults.length === 0) return "No lead is faulty.";
  const fate = (lead: string): string =>
    projection?.rebuiltLeads.includes(lead) ? "rebuilt from the others for the maps" : "not used";
  return `These leads are faulty: ${leadFaults.map(({ lead, fault }) => `${lead} (${fault}; ${fate(lead)})`).join(", ")}.`;
}

/** The representative beat: its quality and marks, the RMS curve, and every lead. */
export function subjectBeat({ beat, projection, row, study }: ShownSubject): HTMLElement {
  if (!beat) return html`<p>This subject has ready-made integral maps and no recording.</p>`;
  const { representative, marks, leadFaults } = beat;
  const sound = withoutLeads(representative, faultyLeadsOf(beat));
  const curve = responsive((width) => {
    const plot = beatPlot(sound, { width, height: 140, overlay: true });
    addMarks(plot, marks);
    return plot.figure;
  });
  const faults = new Map(leadFaults.map(({ lead, fault }) => [lead, fault]));
  const leads = responsive((width) => leadGrid(representative, { width, marks, faults }));
  return html`<div>
    <p>${describeBeats(beat)} ${describeMarks(beat)}</p>
    <p>${describeQuality(beat, row, study.info)} ${describeFaults(beat, projection)}</p>
    ${figure(curve, { caption: `The ${sound.leads.length} sound leads overlaid, and their root mean square (RMS).`, name: "RMS curve" })}
    ${figure(leads, { caption: "All leads on one scale, with the three marks. A faulty lead is shown as recorded.", name: "leads" })}
  </div>`;
}
