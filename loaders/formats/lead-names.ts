import { rememberByNames } from "../../src/core/remember.js";

const standardNames = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
const extraNames = ["V7", "V8", "V9", "V3R", "V4R", "V5R", "V6R", "VX", "VY", "VZ"];
const spellings = new Map([...standardNames, ...extraNames].map((name) => [name.toUpperCase(), name]));
const knownNames = new Set(spellings.values());

export interface LeadName {
  name: string;
  /** The file holds the lead upside down, as the Cabrera order holds aVR. */
  isInverted?: boolean;
}

const prefix = /^(?:(?:MDC|ECG|EKG|LEAD|ABLEITUNG|DERIVATION|FRANK)[\s_:.-]*)+/;
const loneHyphen = /[\s_:.-]-$/;
const minusBefore = /^(?:\(-\)|-|(?:MINUS|NEG(?:ATIVE)?|INV(?:ERTED)?)[\s_.]*)(?=\w)/;
const minusAfter = /(?<=\w)[\s_]*(?:\(-\)|[(-]?(?:NEG(?:ATIVE)?|INV(?:ERTED)?)\)?)$/;

/** A label in capitals, parted into the lead's own name and the words and marks before it. */
function parse(label: string): { lead: string; words: string; hasMinus: boolean } {
  const upper = label.slice(0, 100).toUpperCase();
  if (spellings.has(upper)) return { lead: upper, words: "", hasMinus: false };
  const text = upper.replace(/[‐-―−]/g, "-");
  const words = prefix.exec(text)?.[0] ?? "";
  // CARTO puts the channel's number after the name.
  const signed = text
    .slice(words.length)
    .replace(/[\s_-]*(?:\(?(?:EINTHOVEN|GOLDBERGER|WILSON|FRANK)\)?|LEAD|ECG|EKG|-REF|\(\d+\))$/, "")
    .replace(/^-\s+/, "-");
  const plain = signed.replace(minusBefore, "").replace(minusAfter, "");
  return { lead: plain.replace(/[\s_]/g, ""), words, hasMinus: plain !== signed };
}

/** The names that belong to a standard lead only in the company of its fellows, since electrodes have them too. */
function namesByCompany(leads: string[]): Map<string, string> {
  const present = new Set(leads);
  const has = (...names: string[]): boolean => names.some((name) => present.has(name));
  const inStrips = has("B1", "E1", "R1");
  const limbs = standardNames.slice(0, 3);
  const names = new Map<string, string>();
  if (!has("BI", "CI")) for (const limb of limbs) names.set(`D${limb}`, limb);
  if (has("II", "DII", "AVR") && !has("C7", "V1", "CZ", "B1"))
    for (const chest of standardNames.slice(6)) names.set(`C${chest[1]}`, chest);
  if ((has("AVR") || (has("V1", "C6") && !inStrips)) && !has("D4", "L4", "I", "II"))
    limbs.forEach((limb, index) => names.set(`D${index + 1}`, limb).set(`L${index + 1}`, limb));
  if (["X", "Y", "Z"].every((axis) => has(axis)) && !has("W"))
    for (const axis of "XYZ") names.set(axis, `V${axis}`);
  return names;
}

/** Whether V1 to V9 are only the first of a vest's numbered electrodes. */
export function isNumberedByV(names: string[]): boolean {
  return names.some((name) => /^V\d\d+$/i.test(name));
}

function namesOf(labels: string[], heedsCompany: boolean): LeadName[] {
  const parsed = labels.map(parse);
  const leads = parsed.map(({ lead }) => lead);
  const byCompany = heedsCompany ? namesByCompany(leads) : undefined;
  const keepsV = isNumberedByV(leads) && !leads.includes("II");
  const joined = parsed.filter(({ lead, words }) => words && spellings.has(lead));
  const ending = (pattern: RegExp): number => joined.filter(({ words }) => pattern.test(words)).length;
  // The hyphen of "ECG -aVR" is a sign, unless all leads have it. That of "Lead-aVR" is one only if no other has.
  const endsInSign = (lead: string, words: string): boolean =>
    loneHyphen.test(words)
      ? joined.length === 1 || ending(loneHyphen) < joined.length
      : lead === "AVR" && words.endsWith("-") && joined.length > 2 && ending(/-/) === 1;
  const names = parsed.map(({ lead, words, hasMinus }, index): LeadName => {
    const name = keepsV && /^V\d$/.test(lead) ? undefined : (byCompany?.get(lead) ?? spellings.get(lead));
    return name ? { name, isInverted: hasMinus || endsInSign(lead, words) } : { name: labels[index] };
  });
  // A lead that the file holds under its own name, or the right way up, keeps that name for itself.
  const own = new Set(labels);
  const upright = new Set(names.flatMap(({ name, isInverted }) => (isInverted ? [] : name)));
  return names.map((each, index) =>
    (each.isInverted ? upright : own).has(each.name) ? { name: labels[index] } : each,
  );
}

/** Gives the standard leads of a recording their standard spelling and sign, and leaves every other name alone. */
export const nameLeads = rememberByNames((labels): readonly LeadName[] => namesOf(labels, true));

const unlessInverted = (names: readonly LeadName[], labels: string[]): string[] =>
  names.map(({ name, isInverted }, index) => (isInverted ? labels[index] : name));

/** The standard spelling alone: an inverted lead keeps its label. */
export function standardLeadNames(labels: string[]): string[] {
  return unlessInverted(nameLeads(labels), labels);
}

/** The names in a layout or a transfer matrix. C1, D1 and X are electrodes there, unless all are standard leads. */
export function listedNames(labels: string[]): string[] {
  const standard = standardLeadNames(labels);
  return standard.every(isKnownLead) ? standard : unlessInverted(namesOf(labels, false), labels);
}

export const isOneOfTwelve = (name: string): boolean => standardNames.includes(name);

/** One of the twelve, a right-sided or posterior chest lead, or one of Frank's. */
export const isKnownLead = (name: string): boolean => knownNames.has(name);

/** Whether a name, as `standardLeadNames` gives it, says that its channel is an ECG. */
export function isEcgName(name: string): boolean {
  return knownNames.has(name) || /^(?:ML(?:I{1,3}|\d)|MCL\d?|V)$|^E[CK]G/i.test(name);
}

/** The usual names of electrodes inside the heart. CS5 and its like are leads on the skin. */
export function isCatheter(name: string): boolean {
  return /^(?!cs\d$)(?:abl|rva|rvot|hra|his|hbe|cs|lasso|halo|egm)(?:[\s_-]*(?:[dmp]|dist|mid|prox|uni)?[\d\s,_-]*)$/i.test(
    name,
  );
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
