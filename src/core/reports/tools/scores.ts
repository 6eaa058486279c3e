/** The indices of two groups of subjects under many labellings at once. */
import type { PairRow } from "../../indices/vulnerability/pair-table.js";
import type { Pair } from "./age-groups.js";

export const measureNames = ["vi_min", "vi_mean", "alpha", "acceptable"] as const;
/** The measures that are also scored against the other group. */
export const crossNames = ["vi_min", "vi_mean"] as const;
export type MeasureName = (typeof measureNames)[number];

/** Labellings of the subjects: 0 is younger and 1 older. */
export interface Labellings {
  count: number;
  /** For each subject, its label under each labelling. */
  ofSubject: Uint8Array[];
  /** The same for each eight subjects in turn, as the bits of a byte. Blanks make the rows a multiple of four. */
  ofOctet: Uint8Array[];
}

export function labellingsOf(subjects: number, count: number, next: () => ArrayLike<number>): Labellings {
  const blank = (length: number): Uint8Array[] => Array.from({ length }, () => new Uint8Array(count));
  const [ofSubject, ofOctet] = [blank(subjects), blank(4 * Math.ceil(subjects / 32))];
  for (let labelling = 0; labelling < count; labelling++) {
    const labels = next();
    for (let subject = 0; subject < subjects; subject++) {
      ofSubject[subject][labelling] = labels[subject];
      ofOctet[subject >> 3][labelling] |= labels[subject] << (subject & 7);
    }
  }
  return { count, ofSubject, ofOctet };
}

/** A subject's measure against each group of controls, under each labelling; NaN without an acceptable control. */
export type Scores = Record<MeasureName, Pair<Float64Array>>;

/** For each of four octets and each of its 256 subsets, the sum of its values and their count, side by side. */
const subsets = new Float64Array(4 * 512);

function sumSubsets(terms: Float64Array, firstOctet: number): void {
  for (let octet = 0; octet < 4; octet++) {
    for (let bit = 0; bit < 8; bit++) {
      const term = 2 * (8 * (firstOctet + octet) + bit);
      const value = terms[term];
      const count = terms[term + 1];
      const step = 2 << bit;
      for (let at = 512 * octet; at < 512 * octet + step; at += 2) {
        subsets[at + step] = subsets[at] + value;
        subsets[at + step + 1] = subsets[at + 1] + count;
      }
    }
  }
}

function addSubsets(
  octets: Uint8Array[],
  firstOctet: number,
  sums: Float64Array,
  counts: Float64Array,
): void {
  const [first, second, third, fourth] = octets.slice(firstOctet, firstOctet + 4);
  const table = subsets;
  for (let at = 0; at < sums.length; at++) {
    const a = 2 * first[at];
    const b = 2 * second[at] + 512;
    const c = 2 * third[at] + 1024;
    const d = 2 * fourth[at] + 1536;
    sums[at] += table[a] + table[b] + (table[c] + table[d]);
    counts[at] += table[a + 1] + table[b + 1] + (table[c + 1] + table[d + 1]);
  }
}

/** The index and alpha of the nearest control in a group. */
function findNearest(
  { controls, vi, alpha }: PairRow,
  ofSubject: Uint8Array[],
  group: number,
  scores: Scores,
  open: Int32Array,
): void {
  const least = scores.vi_min[group];
  const alphas = scores.alpha[group];
  let left = open.length;
  for (let at = 0; at < left; at++) open[at] = at;
  // Each control settles about half of the labellings that are still open. A branch would be mispredicted as often.
  for (let rank = 0; rank < controls.length && left > 0; rank++) {
    const labels = ofSubject[controls[rank]];
    const index = vi[rank];
    const itsAlpha = alpha[rank];
    let kept = 0;
    for (let at = 0; at < left; at++) {
      const labelling = open[at];
      least[labelling] = index;
      alphas[labelling] = itsAlpha;
      open[kept] = labelling;
      kept += labels[labelling] ^ group;
    }
    left = kept;
  }
  for (let at = 0; at < left; at++) least[open[at]] = alphas[open[at]] = NaN;
}

/** From the older group's sums and counts, both groups' means and counts. */
function divideSums({ vi_mean, acceptable }: Scores, total: number, controls: number): void {
  const [[youngerMeans, sums], [youngerCounts, counts]] = [vi_mean, acceptable];
  for (let at = 0; at < sums.length; at++) {
    const others = controls - counts[at];
    youngerCounts[at] = others;
    youngerMeans[at] = others > 0 ? (total - sums[at]) / others : NaN;
    sums[at] /= counts[at];
  }
}

/**
 * Returns a function that scores a subject, by its comparisons with the others, under all the labellings. A sum over
 * a group takes one look-up for each eight subjects. The arrays that it returns are overwritten by its next call.
 */
export function createScorer({ count, ofSubject, ofOctet }: Labellings): (row: PairRow) => Scores {
  const scores = Object.fromEntries(
    measureNames.map((name) => [name, [new Float64Array(count), new Float64Array(count)]]),
  ) as Scores;
  const terms = new Float64Array(16 * ofOctet.length);
  const open = new Int32Array(count);
  return (row) => {
    const { controls, vi } = row;
    terms.fill(0);
    let total = 0;
    for (let at = 0; at < controls.length; at++) {
      total += terms[2 * controls[at]] = vi[at];
      terms[2 * controls[at] + 1] = 1;
    }
    const [sums, counts] = [scores.vi_mean[1].fill(0), scores.acceptable[1].fill(0)];
    for (let octet = 0; octet < ofOctet.length; octet += 4) {
      sumSubsets(terms, octet);
      addSubsets(ofOctet, octet, sums, counts);
    }
    divideSums(scores, total, controls.length);
    for (const group of [0, 1]) findNearest(row, ofSubject, group, scores, open);
    return scores;
  };
}
