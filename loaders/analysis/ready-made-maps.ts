/** The per-subject stage of a study that has integral maps from a mapping system instead of recordings. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Measures } from "../../src/core/cohort/subject.js";
import { gridPointSet } from "../../src/core/maps/grid.js";
import { leadPointSet } from "../../src/core/maps/projection.js";
import { twelveLeadPointSet } from "../../src/core/maps/twelve-lead.js";
import { pack } from "../../src/core/pack.js";
import { readIntegralMaps, type StoredMaps } from "../formats/index.js";
import type { OwnMeasures } from "../measures/index.js";
import { withOwnValues } from "../measures/run.js";
import type { StudyPath } from "../study/paths.js";
import type { Study } from "../study/study.js";
import type { SubjectEntry } from "../study/subject-table.js";
import { hashedRecordOf, type OutcomeStore } from "./outcome-store.js";
import type { StageOptions } from "./recordings.js";
import { excluded, type SubjectOutcome } from "./subject-job.js";

function measuresOf({ pointNames, integrals }: StoredMaps): Measures {
  const indexOf = new Map(pointNames.map((name, index) => [name.toUpperCase(), index]));
  const standard = [gridPointSet, twelveLeadPointSet].find(
    ({ names }) => names.length === pointNames.length && names.every((name) => indexOf.has(name)),
  );
  const pointSet = standard ?? leadPointSet(pointNames);
  const order = pointSet.names.map((name) =>
    standard ? (indexOf.get(name) as number) : pointNames.indexOf(name),
  );
  const ordered = (map: Float64Array): Float64Array => Float64Array.from(order, (index) => map[index]);
  return {
    pointSet,
    integrals: { qrs: ordered(integrals.qrs), stt: ordered(integrals.stt), qrst: ordered(integrals.qrst) },
  };
}

export async function readyMadeOutcomes(
  study: Study,
  { path, displayName }: StudyPath,
  { detailFolder }: StageOptions,
  own: OwnMeasures[],
  store: OutcomeStore,
): Promise<{ measuredCount: number; warnings: string[] }> {
  const { encoding, delimiter, decimal } = study.keys.maps ?? {};
  const { subjects, warnings } = await readIntegralMaps(path, {
    displayName,
    section: "maps",
    encoding,
    delimiter,
    decimal,
  });
  const mapsOf = new Map(subjects.map((maps) => [maps.id.normalize("NFC"), maps]));
  const modules = own.map(({ module }) => module);
  function outcomeOf({ id, rrMs }: SubjectEntry, row: number): SubjectOutcome {
    // repolar's own maps.csv guards an id that looks like a formula with an apostrophe.
    const maps = mapsOf.get(id) ?? mapsOf.get(`'${id}`);
    if (!maps)
      return excluded(
        `${displayName}: there are no maps for this id. Check that both tables spell it the same way.`,
      );
    const stored = measuresOf(maps);
    const measures = { ...stored, ...withOwnValues({}, modules, { ...stored, rrMs }, `subject ${id}`) };
    if (detailFolder) writeFileSync(join(detailFolder, `${row}.bin`), pack({ measures }));
    return { ...excluded(""), reason: undefined, measures, hasDetail: true };
  }
  study.subjects.forEach((subject, row) => store.keep(row, hashedRecordOf(outcomeOf(subject, row))));
  return { measuredCount: store.outcomes.filter(({ measures }) => measures).length, warnings };
}
