import { kernels } from "../kernel/kernel.js";
import { scratchCopy } from "../kernel/workspace.js";
import { percent } from "../text.js";
import type { InspectedLead } from "./lead-faults.js";
import type { Lead } from "./recording.js";
import { middleValue, rangeOf } from "./series.js";

/** The usual lead of a surface ECG spans between these, even in low voltage or hypertrophy. */
const leastRangeMv = 0.1;
const mostRangeMv = 10;
const einthovenTolerance = 0.1;
const scaleMend =
  "Check the file's calibration, or set recordings.gain or recordings.unit in the study file.";

function spreadOf(samples: Float64Array): number {
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < samples.length; i++) {
    sum += samples[i] - samples[0];
    squares += (samples[i] - samples[0]) ** 2;
  }
  return Math.sqrt(Math.max(0, squares / samples.length - (sum / samples.length) ** 2));
}

function einthovenWarning(beat: Lead[]): string | undefined {
  const [one, two, three] = ["I", "II", "III"].map(
    (name) => beat.find((lead) => lead.name === name)?.samplesMv,
  );
  if (!one || !two || !three) return;
  const excess = scratchCopy(two);
  for (const lead of [one, three]) kernels.addScaled([lead, excess], lead.length, -1);
  const residual = spreadOf(excess);
  const share = residual / Math.max(spreadOf(one), spreadOf(two), spreadOf(three));
  if (!(share > einthovenTolerance)) return;
  return (
    `The limb leads deviate from II = I + III by ${percent(share)} of their size, so leads are mislabelled or ` +
    "scaled differently. If the file's gains are not a calibration, set recordings.gain in the study file."
  );
}

function equalRangeWarning(leads: InspectedLead[]): string | undefined {
  const usual = middleValue(leads.map(({ rangeMv }) => rangeMv));
  if (leads.length < 3 || leads.some(({ rangeMv }) => Math.abs(rangeMv - usual) > 0.005 * usual)) return;
  return `Every lead spans the same ${usual.toPrecision(3)} mV, so each seems to be scaled by itself. ${scaleMend}`;
}

function amplitudeWarning(beat: Lead[]): string | undefined {
  const usual = middleValue(beat.map(({ samplesMv }) => rangeOf(samplesMv)));
  if (usual >= leastRangeMv && usual <= mostRangeMv) return;
  const verdict = usual < leastRangeMv ? "small" : "large";
  return `The beat spans ${Number(usual.toPrecision(3))} mV in the median lead, which is implausibly ${verdict} for a surface ECG. ${scaleMend}`;
}

/** Signs that a recording was wired or scaled wrongly. `beat` holds the representative beat of each lead. */
export function recordingWarnings(leads: InspectedLead[], beat: Lead[]): string[] {
  const sound = leads.filter(({ fault }) => !fault);
  const soundBeat = beat.filter((_, i) => !leads[i].fault);
  const bridged = sound.reduce((count, lead) => count + lead.bridgedSamples, 0);
  return [
    einthovenWarning(soundBeat),
    equalRangeWarning(sound),
    amplitudeWarning(soundBeat),
    bridged > 0 ? `Short gaps were bridged by straight lines (missing samples: ${bridged}).` : undefined,
  ].filter((warning) => warning !== undefined);
}
