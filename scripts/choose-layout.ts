/**
 * Chooses the sites of data/layouts/torso-24.csv: `npx tsx scripts/choose-layout.ts > data/layouts/torso-24.csv`.
 * It trains on synthetic people alone, so the real recordings stay fit for judging the layout.
 */
import { demoPeople } from "../loaders/demo/people.js";
import { recordPerson } from "../loaders/demo/recording.js";
import { layoutCsv } from "../loaders/learn/tables.js";
import { gridPlaces, gridPointSet } from "../src/core/maps/grid.js";
import { learnLeadSystem, trainingSubject } from "../src/core/maps/learning.js";
import { chooseProjection } from "../src/core/maps/projection.js";
import { createRandom } from "../src/core/random.js";
import { analyseBeats } from "../src/core/signal/beats.js";
import { gridTorso } from "../src/core/simulation/surface/torso.js";
import { add } from "../src/core/simulation/surface/vector.js";

const siteCount = 24;
/** Added to the demo's own spread, since a layout also meets hearts that sit higher or lower under it. */
const heightSdMm = 20;

const layout = gridPlaces.map((place, index) => ({ lead: gridPointSet.names[index], ...place }));
const torso = gridTorso(layout);
const dense = chooseProjection({ leadNames: torso.leadNames, layout });
if (!dense.ok) throw new Error(dense.reason);
const random = createRandom(24);

const subjects = demoPeople().flatMap((person) => {
  const heart = { ...person.heart, baseMm: add(person.heart.baseMm, [0, 0, random.normal(0, heightSdMm)]) };
  const healthy = { ...person, heart, durationS: 4, noiseMv: 0.001, fault: undefined, hasEctopicBeat: false };
  const beat = analyseBeats(recordPerson(healthy, torso).recording, {});
  if (!beat.ok || beat.marks.tOffsetMs === undefined) return [];
  const marks = { ...beat.marks, tOffsetMs: beat.marks.tOffsetMs };
  return [trainingSubject(beat.representative, marks, dense, siteCount)];
});
console.error(`Trained on ${subjects.length} synthetic people.`);
process.stdout.write(layoutCsv(learnLeadSystem(subjects, siteCount).layout));
