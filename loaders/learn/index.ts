/** Learns a limited lead system from a study of dense recordings. */
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { RepolarError } from "../../src/core/errors.js";
import { crossValidate, learnLeadSystem, trainingSubject } from "../../src/core/maps/learning.js";
import type { HeldOutScores, LeadSystem, Sites, TrainingSubject } from "../../src/core/maps/learning.js";
import type { Layout } from "../../src/core/maps/map-types.js";
import { isBareLandmark, placeOnGrid } from "../../src/core/maps/placement.js";
import { planSubjects } from "../analysis/recordings.js";
import { writeNested } from "../files.js";
import type { Study } from "../study/study.js";
import { denseBeat, type DenseBeat } from "./dense-beats.js";
import { layoutCsv, transferCsv } from "./tables.js";

export interface LearnOptions {
  /** How many sites to choose, or a lab's own layout. */
  sites: number | { layout: Layout; displayName: string };
  onProgress?(done: number, total: number): void;
  onSkip?(id: string, reason: string): void;
}

export interface Lesson extends LeadSystem {
  subjectCount: number;
  /** Empty for a single subject. */
  scores: HeldOutScores;
}

const siteRange = [3, 100];

const samePlace = (first: object, second: object): boolean =>
  JSON.stringify(first) === JSON.stringify(second);

/**
 * Where a lab's electrodes lie. When they are some of a dense recording's own, they keep the places that they have
 * among all of those; so they need not outline a torso by themselves.
 */
function resolveSites({ sites }: LearnOptions, dense: DenseBeat): Sites {
  if (typeof sites === "number") return sites;
  const isSubset = sites.layout.every((site) => dense.layout.some((other) => samePlace(site, other)));
  const placement = placeOnGrid(isSubset ? dense.layout : sites.layout);
  if (!placement.ok) {
    const mend = "Give it as lead,row,column, or as rows copied from the first subject's layout.";
    throw new RepolarError({ file: sites.displayName, cause: placement.reason, mend });
  }
  const names = sites.layout.map(({ lead }) => lead);
  return placement.electrodes.filter(({ lead }) => names.includes(lead) && !isBareLandmark(lead));
}

export async function learnFromStudy(study: Study, options: LearnOptions): Promise<Lesson> {
  const count = typeof options.sites === "number" ? options.sites : options.sites.layout.length;
  if (count < siteRange[0] || count > siteRange[1]) {
    throw new RepolarError({
      cause: `A lead system of ${count} sites cannot be learned`,
      mend: `Ask for ${siteRange.join(" to ")}.`,
    });
  }
  const plans = await planSubjects(study);
  const subjects: TrainingSubject[] = [];
  let sites: Sites | undefined;
  for (const [row, plan] of plans.entries()) {
    const { id } = study.subjects[row];
    const dense = denseBeat(plan);
    if (typeof dense === "string") options.onSkip?.(id, dense);
    else if (dense.projection.leadNames.length <= count) {
      // Its maps would be estimates from no more than the new system measures, and would only teach that estimate.
      options.onSkip?.(
        id,
        `it has ${dense.projection.leadNames.length} sound electrodes, but needs more than the ${count} sites.`,
      );
    } else {
      sites ??= resolveSites(options, dense);
      subjects.push(trainingSubject(dense.beat, dense.marks, dense.projection, sites));
    }
    options.onProgress?.(row + 1, plans.length);
    await nextTurn();
  }
  if (sites === undefined) {
    throw new RepolarError({
      file: study.table.displayName,
      cause: "no subject is suitable for learning",
      mend: `Name a study whose recordings have a layout and more than ${count} electrodes.`,
    });
  }
  return {
    ...learnLeadSystem(subjects, sites),
    subjectCount: subjects.length,
    scores: crossValidate(subjects, sites),
  };
}

export const leadSystemFiles = { layout: "layout.csv", transfer: "transfer.csv" };

export function writeLeadSystem({ layout, transfer }: LeadSystem, folder: string): void {
  writeNested(join(folder, leadSystemFiles.layout), layoutCsv(layout));
  writeNested(join(folder, leadSystemFiles.transfer), transferCsv(transfer));
}
