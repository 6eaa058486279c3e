// asc: --importMemory
// Scores one subject against both groups under many labellings. ../scores.ts describes the memory.

/** For each of four octets of subjects and each of its 256 subsets: the sum of their indices, and their count. */
const subsets: usize = 0;
const octetBytes = 4096;

function sumSubsets(terms: usize): void {
  for (let member = 0; member < 32; member++) {
    const table = subsets + (member >> 3) * octetBytes;
    const step = 16 << (member & 7);
    const term = v128.load(terms + 16 * member);
    for (let at = table; at < table + step; at += 16) v128.store(at + step, f64x2.add(v128.load(at), term));
  }
}

/** The sum and the count of the older group's acceptable indices, by one look-up for each eight subjects. */
function sumOlder(terms: usize, labels: usize, labelBytes: i32, count: i32, older: usize): void {
  memory.fill(older, 0, 16 * count);
  for (let octet = 0; octet < labelBytes; octet += 4) {
    sumSubsets(terms + 128 * octet);
    let from = labels + octet;
    for (let at = older; at < older + 16 * count; at += 16, from += labelBytes) {
      const first = v128.load((<usize>load<u8>(from)) << 4);
      const second = v128.load((<usize>load<u8>(from, 1)) << 4, 4096);
      const third = v128.load((<usize>load<u8>(from, 2)) << 4, 8192);
      const fourth = v128.load((<usize>load<u8>(from, 3)) << 4, 12288);
      v128.store(at, f64x2.add(v128.load(at), f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth))));
    }
  }
}

function labelOf(labels: usize, subject: i32): i32 {
  return ((<i32>load<u8>(labels + (subject >> 3))) >> (subject & 7)) & 1;
}

function add(at: usize, first: f64, second: f64): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2(first, second)));
}

/** The subject's `length` acceptable comparisons lie at `controls`, `vi` and `alpha`, from the least index up. */
export function score(
  subject: i32,
  length: i32,
  controls: usize,
  vi: usize,
  alpha: usize,
  labels: usize,
  labelBytes: i32,
  count: i32,
  terms: usize,
  older: usize,
  totals: usize,
  scores: usize,
): void {
  memory.fill(terms, 0, 128 * labelBytes);
  let all = f64x2.splat(0);
  for (let rank = 0; rank < length; rank++) {
    const term = f64x2(load<f64>(vi + 8 * rank), 1);
    v128.store(terms + 16 * load<i32>(controls + 4 * rank), term);
    all = f64x2.add(all, term);
  }
  sumOlder(terms, labels, labelBytes, count, older);

  // Backwards, so that `scores` is left with those of the first labelling.
  for (let labelling = count - 1; labelling >= 0; labelling--) {
    const own = labels + labelling * labelBytes;
    const ofOlder = v128.load(older + 16 * labelling);
    // The nearest control is the nearest of its group, and the first with another label is that of the other.
    const nearest = length > 0 ? labelOf(own, load<i32>(controls)) : 0;
    let other = 1;
    while (other < length && labelOf(own, load<i32>(controls + 4 * other)) == nearest) other++;
    for (let group = 0; group < 2; group++) {
      const sum = group ? ofOlder : f64x2.sub(all, ofOlder);
      const acceptable = f64x2.extract_lane(sum, 1);
      const rank = (group ^ nearest) * other;
      const at = scores + 32 * group;
      store<f64>(at, acceptable > 0 ? load<f64>(vi + 8 * rank) : NaN);
      store<f64>(at, acceptable > 0 ? f64x2.extract_lane(sum, 0) / acceptable : NaN, 8);
      store<f64>(at, acceptable > 0 ? load<f64>(alpha + 8 * rank) : NaN, 16);
      store<f64>(at, acceptable, 24);
    }

    const label = labelOf(own, subject);
    const total = totals + 144 * labelling;
    const within = scores + 32 * label;
    const isScored = load<f64>(within, 24) > 0;
    if (isScored) {
      add(total + 48 * label, load<f64>(within), load<f64>(within, 8));
      add(total + 48 * label + 16, load<f64>(within, 16), load<f64>(within, 24));
    }
    add(total + 48 * label + 32, isScored ? 1 : 0, 1);
    if (load<f64>(scores, 24) > 0 && load<f64>(scores, 56) > 0) {
      const ofMin = load<f64>(scores, 32) - load<f64>(scores);
      const ofMean = load<f64>(scores, 40) - load<f64>(scores, 8);
      const sign = <f64>(1 - 2 * label);
      add(total + 96, ofMin, ofMean);
      add(total + 112, sign * ofMin, sign * ofMean);
      add(total + 128, 1, 0);
    }
  }
}
