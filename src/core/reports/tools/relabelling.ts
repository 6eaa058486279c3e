import type { AnalysisSettings } from "../../settings.js";
import type { MeasuredSubject } from "../../cohort/subject.js";
import { pairTable, type PairRow } from "../../indices/vulnerability/pair-table.js";
import { createRandom } from "../../random.js";
import { summarise } from "../../stats/index.js";
import { totalOf } from "../../stats/samples.js";
import type { Pair } from "./age-groups.js";
import type { Relabelled } from "./contrast.js";
import { createScorer, crossNames, labellingsOf, measureNames } from "./scores.js";
import type { Labellings, MeasureName } from "./scores.js";

export interface RelabelledMeasure {
  /** By the group tested, then by the group of controls; NaN where a member has no acceptable control there. */
  scores: Pair<Pair<Float64Array>>;
  /** Of the members within their own groups. */
  pooledSd: number;
  /** The older group's mean minus the younger's, each member scored within its own group. */
  difference: Relabelled;
  /** Older controls minus younger ones, for the same subject. Only the two indices have this and the next. */
  controlAge?: Relabelled;
  /** The other group minus the subject's own, less what the other's one more control gives by chance. */
  mismatch?: Relabelled;
}

function pooledSd(groups: Float64Array[]): number {
  const present = groups.map(summarise).filter((summary) => summary.ok);
  return Math.sqrt(
    totalOf(present, ({ n, sd = 0 }) => (n - 1) * sd * sd) / totalOf(present, ({ n }) => n - 1),
  );
}

/** Gathers one measure's contrasts over the subjects, under each of some labellings. */
class Contrasts {
  /** For each labelling: the sum and the count of the younger group's own scores, then of the older group's. */
  private readonly own: Float64Array;
  /** For each labelling: the sums of the changes by the controls' age and by mismatch, and their count. */
  private readonly changes: Float64Array;

  constructor(private readonly count: number) {
    this.own = new Float64Array(4 * count);
    this.changes = new Float64Array(3 * count);
  }

  addOwn(scores: Pair<Float64Array>, labels: Uint8Array): void {
    const { own } = this;
    for (let at = 0; at < labels.length; at++) {
      const score = scores[labels[at]][at];
      if (Number.isNaN(score)) continue;
      const place = 4 * at + 2 * labels[at];
      own[place] += score;
      own[place + 1]++;
    }
  }

  addChanges([younger, older]: Pair<Float64Array>, labels: Uint8Array): void {
    const { changes } = this;
    for (let at = 0; at < labels.length; at++) {
      const change = older[at] - younger[at];
      if (Number.isNaN(change)) continue;
      changes[3 * at] += change;
      changes[3 * at + 1] += change * (1 - 2 * labels[at]);
      changes[3 * at + 2]++;
    }
  }

  /** The statistics of `difference`, `controlAge` and `mismatch`. */
  means(): Float64Array[] {
    const { own, changes } = this;
    return [
      (at: number) => own[4 * at + 2] / own[4 * at + 3] - own[4 * at] / own[4 * at + 1],
      (at: number) => changes[3 * at] / changes[3 * at + 2],
      (at: number) => changes[3 * at + 1] / changes[3 * at + 2],
    ].map((meanAt) => new Float64Array(this.count).map((_, at) => meanAt(at)));
  }
}

const isCrossed = (name: MeasureName): boolean => crossNames.some((crossed) => crossed === name);

/** In the order of `measureNames`: each measure's statistics, and the subjects' scores under the first labelling. */
function scoreAll(
  rows: PairRow[],
  labellings: Labellings,
): { statistics: Float64Array[]; first: Float64Array[] }[] {
  const score = createScorer(labellings);
  const tracks = measureNames.map((name) => ({
    name,
    contrasts: new Contrasts(labellings.count),
    first: [new Float64Array(rows.length), new Float64Array(rows.length)],
  }));
  rows.forEach((row, subject) => {
    const [scores, labels] = [score(row), labellings.ofSubject[subject]];
    for (const { name, contrasts, first } of tracks) {
      contrasts.addOwn(scores[name], labels);
      if (isCrossed(name)) contrasts.addChanges(scores[name], labels);
      first.forEach((against, group) => (against[subject] = scores[name][group][0]));
    }
  });
  return tracks.map(({ contrasts, first }) => ({ statistics: contrasts.means(), first }));
}

/** So many labellings are scored together. More would outgrow the processor's cache. */
const mostAtOnce = 2048;

/** Deals two groups of equal size anew `resamples` times, and recomputes every index under each deal. */
export function relabelGroups(
  members: Pair<MeasuredSubject[]>,
  { alpha, seed, resamples }: Pick<AnalysisSettings, "alpha" | "seed" | "resamples">,
): Record<MeasureName, RelabelledMeasure> {
  const subjects = members.flat();
  const size = members[0].length;
  const rows = pairTable(subjects, subjects, alpha);
  const trueLabels = subjects.map((_, at) => Number(at >= size));

  // The true labelling comes first.
  const random = createRandom(seed, 1);
  let dealt = 0;
  const next = (): number[] => (dealt++ === 0 ? trueLabels : random.shuffled(trueLabels));
  const batches: ReturnType<typeof scoreAll>[] = [];
  while (dealt <= resamples) {
    const count = Math.min(mostAtOnce, resamples + 1 - dealt);
    batches.push(scoreAll(rows, labellingsOf(subjects.length, count, next)));
  }

  const measures = measureNames.map((name, measureAt): [MeasureName, RelabelledMeasure] => {
    const { first: truth, statistics } = batches[0][measureAt];
    const draws = statistics.map((_, at) => {
      const all = new Float64Array(resamples + 1);
      batches.forEach((batch, place) => all.set(batch[measureAt].statistics[at], place * mostAtOnce));
      return all.subarray(1);
    });
    const ofGroup = (group: number): Pair<Float64Array> =>
      truth.map((against) => against.slice(group * size, (group + 1) * size)) as Pair<Float64Array>;
    const scores: Pair<Pair<Float64Array>> = [ofGroup(0), ofGroup(1)];
    const own = [scores[0][0], scores[1][1]];
    const contrast = (at: number, estimand: string, n: number, byChance = 0): Relabelled => ({
      observed: statistics[at][0] - byChance,
      relabelled: draws[at].map((value) => value - byChance),
      estimand,
      n,
      missing: subjects.length - n,
    });
    const scored = totalOf(own, (values) => values.filter(Number.isFinite).length);
    const difference = contrast(0, "older minus younger mean", scored);
    const measure: RelabelledMeasure = { scores, pooledSd: pooledSd(own), difference };
    if (isCrossed(name)) {
      const paired = subjects.filter((_, at) => Number.isFinite(truth[0][at] + truth[1][at])).length;
      const chance = summarise(draws[2]);
      measure.controlAge = contrast(1, "mean change from younger to older controls", paired);
      measure.mismatch = contrast(
        2,
        "mean change from the own to the other group",
        paired,
        chance.ok ? chance.mean : NaN,
      );
    }
    return [name, measure];
  });
  return Object.fromEntries(measures) as Record<MeasureName, RelabelledMeasure>;
}
