import type { Recording } from "../../src/core/signal/recording.js";
import { dipolePotentials } from "../../src/core/simulation/surface/conductor.js";
import { addWander, addWhiteNoise } from "../../src/core/simulation/surface/noise.js";
import {
  type DipoleWave,
  type SourceBeat,
  synthesiseEcg,
} from "../../src/core/simulation/surface/synthesis.js";
import {
  activationTimes,
  type Focus,
  repolarisationDelays,
} from "../../src/core/simulation/surface/timing.js";
import type { Torso } from "../../src/core/simulation/surface/torso.js";
import { add, type Vector } from "../../src/core/simulation/surface/vector.js";
import { buildVentricles, transferMatrix } from "../../src/core/simulation/surface/ventricles.js";
import type { DemoPerson } from "./people.js";

const rateHz = 500;
const fluctuationMs = 0.7;
const outflowTract: Focus = { wall: "right", angleRad: 1, apical: 0.1, timeMs: 0 };

/** The right atrium, then the left: their places from the base of the ventricles, and their moments in mV·mm². */
const atria: { offsetMm: Vector; moment: Vector; peakMs: number }[] = [
  { offsetMm: [-40, -10, 15], moment: [1500, -2200, -4200], peakMs: 40 },
  { offsetMm: [-5, 25, 20], moment: [3400, 1200, -1600], peakMs: 65 },
];

export interface DemoRecording {
  recording: Recording;
  /** When the activation of each beat starts, and whether it starts from an ectopic focus. */
  beats: { startMs: number; isEctopic: boolean }[];
}

function drawRhythm({ rrMs, rrSwingMs, breathHz, durationS, hasEctopicBeat, random }: DemoPerson) {
  const beats: DemoRecording["beats"] = [];
  let driftMs = 0;
  // The rhythm runs before and after the recording, which therefore cuts beats off as a real one does.
  for (let startMs = -rrMs * random.uniform(); startMs < 1000 * durationS + 300;) {
    const isEctopic = hasEctopicBeat && beats.length % 40 === 4;
    beats.push({ startMs: isEctopic ? startMs - 0.35 * rrMs : startMs, isEctopic });
    driftMs = 0.8 * driftMs + random.normal(0, 5);
    startMs += rrMs + driftMs + rrSwingMs * Math.sin((2 * Math.PI * breathHz * startMs) / 1000);
  }
  return beats;
}

function addDisturbances(recording: Recording, { noiseMv, breathHz, fault, random }: DemoPerson): void {
  addWander(recording, breathHz, 0.012, random);
  addWander(recording, 0.03, 0.1, random);
  for (const { samplesMv } of recording.leads) addWhiteNoise(samplesMv, noiseMv, random);
  const { samplesMv } = recording.leads[random.integer(recording.leads.length)];
  if (fault === "flat") samplesMv.fill(0);
  if (fault === "noisy") addWhiteNoise(samplesMv, 0.3, random);
}

/** The raw leads of one synthetic person. */
export function recordPerson(person: DemoPerson, torso: Torso): DemoRecording {
  const { random } = person;
  const ventricles = buildVentricles(person.heart);
  const sinusMs = activationTimes(ventricles, person.foci, 1.3).map(
    (timeMs) => person.conductionTime * timeMs,
  );
  const delaysMs = repolarisationDelays(ventricles.nodes, sinusMs, person.pattern, random);
  const meanMs = person.repolarisationMs * Math.cbrt(person.rrMs / 1000);
  const atrialPeaksMv = atria.map(({ offsetMm, moment }) =>
    dipolePotentials(torso, add(person.heart.baseMm, offsetMm), moment),
  );

  const rhythm = drawRhythm(person);
  const waves: DipoleWave[] = [];
  const beats = rhythm.map(({ startMs, isEctopic }, index): SourceBeat => {
    if (isEctopic) {
      // Without the conduction system the spread is slow, and repolarisation follows it.
      const activationMs = activationTimes(ventricles, [outflowTract], 0.9).map((timeMs) => startMs + timeMs);
      return {
        activationMs,
        repolarisationMs: activationMs.map((t) => 0.6 * t + 0.4 * startMs + meanMs - 35),
      };
    }
    atria.forEach(({ peakMs }, atrium) =>
      waves.push({ peakMv: atrialPeaksMv[atrium], timeMs: startMs - person.prMs + peakMs, durationMs: 80 }),
    );
    const lengtheningMs = index === 0 ? 0 : 0.04 * (startMs - rhythm[index - 1].startMs - person.rrMs);
    const beatMeanMs = startMs + meanMs + lengtheningMs + random.normal(0, 1);
    return {
      activationMs: sinusMs.map((timeMs) => startMs + timeMs),
      repolarisationMs: delaysMs.map((delayMs) => beatMeanMs + delayMs + random.normal(0, fluctuationMs)),
    };
  });

  const recording = synthesiseEcg(
    { leadNames: torso.leadNames, transfer: transferMatrix(torso, ventricles.nodes) },
    { beats, waves },
    { rateHz, durationMs: 1000 * person.durationS },
  );
  addDisturbances(recording, person);
  return { recording, beats: rhythm };
}
