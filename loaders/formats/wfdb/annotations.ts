import { basename } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import { readWhole, requireFile } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";

export interface Annotation {
  /** From 0, in the record's frames unless the file states a rate of its own. */
  sample: number;
  /** WFDB's mnemonic: "N" for a normal beat, "(" and ")" for a wave's onset and offset, "p", "t", ... */
  symbol: string;
  isBeat: boolean;
  subtype: number;
  channel: number;
  number: number;
  /** Free text, such as a rhythm label. */
  note?: string;
}

export interface AnnotationFile {
  annotations: Annotation[];
  /** The rate of the annotations' clock, if the file states it. */
  rateHz?: number;
}

/** Mnemonics by annotation code. */
const symbols = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r';
const beatSymbols = new Set("NLRBAaJSVrFejnE/fQ?");
const [skipCode, numberCode, subtypeCode, channelCode, noteCode] = [59, 60, 61, 62, 63];

/** Parses the MIT annotation format: 16-bit words of a 6-bit code and a 10-bit interval. */
export function parseAnnotations(bytes: Buffer, file: string): AnnotationFile {
  const refuse = (at: number, cause: string): never => {
    const mend = "Check that this is a WFDB annotation file, and that it is whole.";
    throw new RepolarError({ file, place: `byte ${at}`, cause, mend });
  };
  const all: Annotation[] = [];
  let current: Annotation = { sample: 0, symbol: " ", isBeat: false, subtype: 0, channel: 0, number: 0 };
  let sample = 0;
  let at = 0;
  const take = (length: number): number =>
    (at += length) <= bytes.length ? at - length : refuse(bytes.length, "the annotations are cut short");
  while (at < bytes.length) {
    const word = bytes.readUInt16LE(take(2));
    const [code, value] = [word >> 10, word & 0x3ff];
    if (word === 0) break;
    if (code === skipCode) sample += (bytes.readInt16LE(take(2)) << 16) | bytes.readUInt16LE(take(2));
    else if (code === numberCode) current.number = (value << 24) >> 24;
    else if (code === subtypeCode) current.subtype = (value << 24) >> 24;
    else if (code === channelCode) current.channel = value & 0xff;
    else if (code === noteCode) {
      const start = take(value + (value % 2));
      current.note = bytes.toString("latin1", start, start + value).split("\0")[0];
    } else if (code > 49) refuse(at - 2, `${code} is not an annotation code`);
    else {
      sample += value;
      const symbol = symbols[code]?.trim() || `[${code}]`;
      // The channel and the number carry over from one annotation to the next.
      const { channel, number } = current;
      current = { sample, symbol, isBeat: beatSymbols.has(symbol), subtype: 0, channel, number };
      if (code) all.push(current);
    }
  }
  if (bytes.subarray(at).some(Boolean)) refuse(at, "data follow the end of the annotations");
  const isDefinition = ({ sample, symbol, note }: Annotation): boolean =>
    sample === 0 && symbol === '"' && !!note?.startsWith("## ");
  const resolution = all.find((each) => isDefinition(each) && each.note?.startsWith("## time resolution:"));
  const rateHz = Number(resolution?.note?.split(":")[1]);
  return { annotations: all.filter((each) => !isDefinition(each)), rateHz: rateHz > 0 ? rateHz : undefined };
}

/** Reads a WFDB annotation file, such as 100.atr. */
export function readAnnotations(path: string, options: { displayName?: string } = {}): Annotation[] {
  const file = requireFile(path, options.displayName ?? basename(path));
  return parseAnnotations(readWhole(file, limits.headerBytes), file.name).annotations;
}
