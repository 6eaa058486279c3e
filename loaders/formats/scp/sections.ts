/** The frame of an SCP-ECG file, and its section on the patient and the recorder. */
import { fail, requireLength, warn } from "../context.js";
import { ageBetween, compactDate } from "../demographics.js";
import { crcCcitt } from "../ishne.js";
import type { Demographics, ReadContext } from "../types.js";

const recordHeaderBytes = 6;
const sectionHeaderBytes = 16;
const pointerBytes = 10;
/** Later sections hold measurements and statements. */
const lastSectionRead = 6;
/** Version 3 may keep the rhythm in one of these instead. */
const longRhythmSections = [12, 14];

export function failDamaged(context: ReadContext, section: number): never {
  return fail(context, {
    place: `section ${section}`,
    cause: "it is missing, damaged or cut short",
    mend: "Copy or export the file again.",
  });
}

/** The content of the sections that the file has, by their number. */
export function sectionsOf(context: ReadContext, bytes: Buffer): Map<number, Buffer> {
  requireLength(context.file, bytes.readUInt32LE(2));
  const sections = new Map<number, Buffer>();
  function add(id: number, start: number, length: number): Buffer {
    const section = bytes.subarray(start, start + length);
    if (start < 0 || length < sectionHeaderBytes || section.length < length || section.readUInt16LE(2) !== id)
      failDamaged(context, id);
    if (section.readUInt16LE(0) !== crcCcitt(section.subarray(2))) {
      const cause = "it does not match its checksum, so the file may be damaged or edited";
      warn(context, { place: `section ${id}`, cause });
    }
    sections.set(id, section.subarray(sectionHeaderBytes));
    return section.subarray(sectionHeaderBytes);
  }
  const pointers = add(0, recordHeaderBytes, bytes.readUInt32LE(recordHeaderBytes + 4));
  let hasLongRhythm = false;
  for (let at = 0; at + pointerBytes <= pointers.length; at += pointerBytes) {
    const [id, length] = [pointers.readUInt16LE(at), pointers.readUInt32LE(at + 2)];
    hasLongRhythm ||= length > 0 && longRhythmSections.includes(id);
    // Places count from 1.
    if (id <= lastSectionRead && length > 0 && !sections.has(id))
      add(id, pointers.readUInt32LE(at + 6) - 1, length);
  }
  if (hasLongRhythm && !sections.has(lastSectionRead)) {
    const cause = "this is a long-term or stress recording of SCP-ECG version 3, which is not read";
    fail(context, { cause, mend: "Export it as EDF or DICOM." });
  }
  return sections;
}

const tags = { age: 4, birth: 5, sex: 8, date: 25, highPass: 27, end: 255 };
/** How many years, months, weeks, days and hours make a year, by the code of an age's unit. */
const perYear = [NaN, 1, 12, 365.25 / 7, 365.25, 365.25 * 24];

/** What section 1 says. A field of zeros stands for "not specified". */
export function headerOf(section: Buffer = Buffer.alloc(0)): Demographics & { highPassHz?: number } {
  const fields = new Map<number, Buffer>();
  for (let at = 0; at + 3 <= section.length && section[at] !== tags.end;) {
    const end = at + 3 + section.readUInt16LE(at + 1);
    fields.set(section[at], section.subarray(at + 3, end));
    at = end;
  }
  const bytesOf = (tag: number): number[] => [...(fields.get(tag)?.subarray(0, 4) ?? [])];
  const wordOf = (tag: number): number => bytesOf(tag)[0] + 256 * bytesOf(tag)[1];
  const dateOf = (tag: number): string => compactDate(wordOf(tag), bytesOf(tag)[2], bytesOf(tag)[3]);
  const age = wordOf(tags.age) / perYear[bytesOf(tags.age)[2]];
  return {
    age: age > 0 ? Math.floor(age) : ageBetween(dateOf(tags.birth), dateOf(tags.date)),
    sex: ([undefined, "male", "female"] as const)[bytesOf(tags.sex)[0]],
    highPassHz: wordOf(tags.highPass) / 100 || undefined,
  };
}
