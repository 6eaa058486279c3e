import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { demoTorso } from "../../loaders/demo/index.js";
import { demoPeople } from "../../loaders/demo/people.js";
import { recordPerson } from "../../loaders/demo/recording.js";
import { readLayout } from "../../loaders/formats/index.js";
import { packagePath } from "../../loaders/package-paths.js";
import { findMisfitElectrode } from "../../src/core/maps/misfit-electrodes.js";
import { chooseProjection } from "../../src/core/maps/projection.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import { undoExchanges } from "../../src/core/signal/exchanges.js";
import { mapSamples, regularOnsets, synthesise } from "./synthetic.js";

const irregularOnsets = [500, 1210, 2230, 2850, 3790, 4470, 5590, 6330, 7210, 7860, 8900];
const atrialWaves = (cycleMs) => (ms, lead) => 0.08 * Math.sin((2 * Math.PI * ms) / cycleMs + lead);
const spike = (fromMs) => ({ from: fromMs, to: fromMs + 4, dipole: [1, 0.5, -0.7] });

describe("flags of a synthetic rhythm", () => {
  test.each([
    [
      "fibrillation-or-flutter",
      "no steady P wave",
      { onsetsMs: irregularOnsets, p: null, add: atrialWaves(140) },
    ],
    [
      "fibrillation-or-flutter",
      "as in atrial flutter",
      { p: null, t: { dipole: [0.1, -0.1, 0] }, add: atrialWaves(225) },
    ],
    ["paced", "pacemaker", { more: [spike(-8)] }],
    ["paced", "pacemaker", { more: [spike(-180)], rateHz: 1000 }],
    ["wide-qrs", "is wide (1", { more: [{ from: 70, to: 150, dipole: [-0.6, 0.5, 0.3] }] }],
    ["low-rate", "only 200 Hz", { rateHz: 200 }],
  ])("%s is raised, with the note '%s' and a lower grade", (flag, note, options) => {
    const { quality } = analyseBeats(synthesise(options));
    expect(quality.flags).toEqual([flag]);
    expect(quality.reasons.join()).toContain(note);
    expect(quality.grade).not.toBe("good");
  });

  test.each([
    ["a sound rhythm at 250 Hz", { rateHz: 250 }],
    ["an irregular rhythm with P waves", { onsetsMs: irregularOnsets }],
    ["a regular rhythm without P waves", { p: null }],
    [
      "premature beats",
      { onsetsMs: regularOnsets(12).map((ms, i) => (i % 3 === 2 ? ms - 300 : ms)), ectopic: [2, 5, 8, 11] },
    ],
    ["one stray spike", { add: (ms) => (ms === 2200 ? 1 : 0) }],
    ["a single beat", { onsetsMs: [400] }],
  ])("%s raises none", (_, options) => {
    expect(analyseBeats(synthesise(options)).quality.flags).toEqual([]);
  });
});

describe("undoing an exchange", () => {
  /** One sample of each lead by its definition, from the potentials of the electrodes. */
  function record({ RA, LA, LL, V1, V2 }, names) {
    const terminal = (RA + LA + LL) / 3;
    const leads = {
      I: LA - RA,
      II: LL - RA,
      III: LL - LA,
      aVR: RA - (LA + LL) / 2,
      aVL: LA - (RA + LL) / 2,
      aVF: LL - (RA + LA) / 2,
      V1: V1 - terminal,
      V2: V2 - terminal,
    };
    return {
      rateHz: 500,
      startMs: 0,
      leads: names.map((name) => ({ name, samplesMv: Float64Array.of(leads[name]) })),
    };
  }
  const potential = fc.integer({ min: -999, max: 999 });

  test("gives the leads that the electrodes would have given in their places, whichever limb leads are stored", () => {
    const property = fc.property(
      fc.record({ RA: potential, LA: potential, LL: potential, V1: potential, V2: potential }),
      fc.shuffledSubarray(["I", "II", "III", "aVR", "aVL", "aVF"], { minLength: 2 }),
      fc.array(fc.constantFrom(["RA", "LA"], ["LL", "RA"], ["LA", "LL"], ["V1", "V2"]), { maxLength: 3 }),
      (sound, limbLeads, exchanges) => {
        const names = [...limbLeads, "V1", "V2"];
        const wrong = exchanges.reduceRight((own, [a, b]) => ({ ...own, [a]: own[b], [b]: own[a] }), sound);
        const { leads } = undoExchanges(record(wrong, names), exchanges);
        expect(leads.map(({ name }) => name)).toEqual(names);
        record(sound, names).leads.forEach(({ samplesMv }, i) =>
          expect(leads[i].samplesMv[0]).toBeCloseTo(samplesMv[0], 9),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test.each([
    [["V1", "V7"], "the recording has no lead V7"],
    [["RA", "V1"], "the recording has no lead RA"],
    [["I", "V1"], "I is a lead and not an electrode"],
    [["V1", "V1"], "they are the same electrode"],
    [["RA", "LL"], "fewer than two limb leads"],
    ["V1-V2", "is not an exchange"],
  ])("%j is refused with a reason", (exchange, reason) => {
    const recording = record({ RA: 1, LA: 2, LL: 4, V1: 8, V2: 16 }, ["I", "V1", "V2"]);
    expect(analyseBeats(recording, { undo: [exchange] }).reason).toContain(reason);
  });
});

test("on a synthetic torso, an electrode that does not fit its neighbours is named with its fault", async () => {
  const beat = analyseBeats(recordPerson(demoPeople()[1], demoTorso()).recording).representative;
  const leadNames = beat.leads.map(({ name }) => name);
  const layout = await readLayout(packagePath("data", "layouts/torso-24.csv"));
  const projection = chooseProjection({ leadNames, layout, beat });
  const pair = [leadNames[8], leadNames[9]];
  const withGain = (gain) => mapSamples(beat, (mv, lead) => (lead === 9 ? gain * mv : mv));
  expect(findMisfitElectrode(projection, beat)).toBeUndefined();
  expect(findMisfitElectrode(projection, undoExchanges(beat, [pair]))).toMatchObject({
    kind: "exchanged",
    leads: pair,
  });
  expect(findMisfitElectrode(projection, withGain(-1))).toMatchObject({ kind: "inverted", leads: [pair[1]] });
  expect(findMisfitElectrode(projection, withGain(4))).toMatchObject({ kind: "unlike", leads: [pair[1]] });
  expect(findMisfitElectrode(projection, withGain(NaN))).toBeUndefined();
  expect(findMisfitElectrode(chooseProjection({ leadNames }), withGain(4))).toBeUndefined();
});
