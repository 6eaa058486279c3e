const standardNames = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
const extraNames = ["V7", "V8", "V9", "V3R", "V4R", "V5R", "V6R", "VX", "VY", "VZ"];
const spellings = new Map([
  ...[...standardNames, ...extraNames].map((name): [string, string] => [name.toUpperCase(), name]),
  ["DI", "I"],
  ["DII", "II"],
  ["DIII", "III"],
]);
const knownNames = new Set(spellings.values());

/** A label in capitals without the words and marks round the lead's own name. */
function coreOf(label: string): string {
  const upper = label.toUpperCase();
  if (spellings.has(upper)) return upper;
  return upper
    .replace(/^(?:(?:MDC|ECG|EKG|LEAD|ABLEITUNG|DERIVATION|FRANK)[\s_:.-]*)+/, "")
    .replace(/[\s_-]*(?:\(?(?:EINTHOVEN|GOLDBERGER|WILSON|FRANK)\)?|LEAD|ECG|EKG|-REF)$/, "")
    .replace(/[\s_]/g, "");
}

/**
 * Gives the standard leads their standard spelling, and leaves every other name alone. C1, D1, X and v1 are
 * also names of torso electrodes, so the company that they keep decides.
 */
export function standardLeadNames(labels: string[]): string[] {
  const cores = labels.map((label) => coreOf(label.slice(0, 100)));
  const present = new Set(cores);
  const has = (...names: string[]): boolean => names.some((name) => present.has(name));
  const numberedByV = cores.some((core) => /^V\d\d+$/.test(core)) && !has("II");
  const chestAsC = has("II", "DII", "AVR") && !has("C7", "V1", "CZ");
  const limbsAsDigits = has("AVR", "V1", "C1") && !has("D4", "L4", "I", "II");
  const frank = ["X", "Y", "Z"].every((axis) => has(axis)) && !has("W");
  return cores.map((core, index) => {
    if (numberedByV && /^V\d$/.test(core)) return labels[index];
    if (chestAsC && /^C[1-6]$/.test(core)) return `V${core[1]}`;
    if (limbsAsDigits && /^[DL][1-3]$/.test(core)) return standardNames[Number(core[1]) - 1];
    if (frank && /^[XYZ]$/.test(core)) return `V${core}`;
    return spellings.get(core) ?? labels[index];
  });
}

/** Whether a name, as `standardLeadNames` gives it, says that its channel is an ECG. */
export function isEcgName(name: string): boolean {
  return knownNames.has(name) || /^(?:ML(?:I{1,3}|\d)|MCL\d?|V)$|^E[CK]G/i.test(name);
}

const otherSignalPrefix =
  /^(?:resp|pleth|ppg|s[ap]o2|etco2|co2|nibp|nbp|abp|eeg|eog|emg|temp|pulse|press|flow|airflow|snore|thorax|abdo|accel|gyro|status|trig|marker|event|annot|[eb]df annot|battery|ergo|pace|sound|audio|position|heart ?rate|sample|index|frame|label|comment|unnamed|elapsed|time)/i;
const otherSignalWord =
  /^(?:art|pap|cvp|icp|bp|hr|rr|pcg|eda|gsr|acc|loc|roc|chin|sync|stim|rms|idx|row|beat|class)(?![a-z])|^(?:lead|leads|channel|#|no\.?)$/i;
const scalpOnly = /^(?:fp[12z]|[fcpo]z|(?:af|fc|cp|po|ft|tp)(?:\d\d?|z))(?![a-z\d])|^[fcpot]\d-[amop][12]$/i;
const scalpOrTorso = /^[fcpotam]\d\d?(?![a-z\d])/i;

/** Which names are those of signals other than the ECG. F3 or C4 is an EEG only beside Fp1, Cz and the like. */
export function findOtherSignals(names: string[]): boolean[] {
  if (names.every((name) => knownNames.has(name))) return names.map(() => false);
  const hasScalp = names.some((name) => scalpOnly.test(name));
  return names.map(
    (name) =>
      otherSignalPrefix.test(name) ||
      otherSignalWord.test(name) ||
      scalpOnly.test(name) ||
      (hasScalp && scalpOrTorso.test(name)),
  );
}
