import { decodeLoosely } from "../../text/decode.js";
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { elements, parseXml } from "../../text/xml.js";
import { fail } from "../context.js";
import type { ReadContext, StoredRecording } from "../types.js";
import { readAecg } from "./aecg.js";
import { readMuse } from "./muse.js";

const readers = { AnnotatedECG: readAecg, RestingECG: readMuse };

/** An XML recording, told by its root element. */
export function openXml(context: ReadContext): StoredRecording {
  const text = decodeLoosely(readWhole(context.file, limits.textBytes));
  // MUSE exports carry a DTD that the parser need not understand.
  const root = /<(?:\w+:)?(AnnotatedECG|RestingECG)[\s>]/.exec(text);
  if (!root) {
    const kind = /<restingecgdata[\s>]/.test(text)
      ? "Philips XML, which is not read"
      : "neither HL7 aECG nor GE MUSE";
    fail(context, { cause: `this XML is ${kind}`, mend: "Export the ECG as aECG, DICOM or EDF." });
  }
  const name = root[1] as keyof typeof readers;
  if (!text.includes(`</${root[0].slice(1, -1)}`, root.index)) {
    fail(context, { cause: "the XML is cut short", mend: "Copy or export the file again." });
  }
  return readers[name](context, elements(parseXml(text.slice(root.index), context.file.name), name)[0] ?? {});
}
