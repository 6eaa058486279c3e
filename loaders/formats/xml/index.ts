import { decodeLoosely } from "../../text/decode.js";
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { elements, parseXml } from "../../text/xml.js";
import { fail } from "../context.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { readAecg } from "./aecg.js";
import { readCardioSoft } from "./cardiosoft.js";
import { readMuse } from "./muse.js";
import { readPhilips } from "./philips.js";

const readers = {
  AnnotatedECG: readAecg,
  RestingECG: readMuse,
  CardiologyXML: readCardioSoft,
  restingecgdata: readPhilips,
};
const rootPattern = new RegExp(`<(?:\\w+:)?(${Object.keys(readers).join("|")})[\\s>]`);
const otherVendors: [RegExp, string][] = [
  [/<sapphire[\s>]/, "GE's Sapphire format"],
  [/<SchillerEDI[\s>]/, "Schiller's format"],
  [/<ECG\s[^<>]{0,2000}ACQUISITION_TIME/, "Mortara's format"],
];

/** An XML recording, told by its root element. */
export function openXml(context: ReadContext): StoredRecording {
  const text = decodeLoosely(readWhole(context.file, limits.textBytes));
  // MUSE exports carry a DTD that the parser need not understand.
  const root = rootPattern.exec(text);
  if (!root) {
    const other = otherVendors.find(([pattern]) => pattern.test(text))?.[1];
    const kind = other
      ? `${other}, which is not read`
      : "not HL7 aECG, GE MUSE, GE CardioSoft or Philips XML";
    fail(context, { cause: `this XML is ${kind}`, mend: "Export the ECG as aECG, DICOM or EDF." });
  }
  const name = root[1] as keyof typeof readers;
  if (!text.includes(`</${root[0].slice(1, -1)}`, root.index)) {
    fail(context, { cause: "the XML is cut short", mend: "Copy or export the file again." });
  }
  return readers[name](context, elements(parseXml(text.slice(root.index), context.file.name), name)[0] ?? {});
}
