import { basename, extname } from "node:path";
import { decodeLoosely } from "../text/decode.js";
import { findFile, readBytes, requireFile } from "../text/input-file.js";
import { fail } from "./context.js";
import type { ReadContext, ReadOptions } from "./types.js";
import { looksLikeHeader } from "./wfdb/header.js";

export type Kind = "wfdb" | "edf" | "matlab" | "dicom" | "ishne" | "xml" | "delimited";

export interface Recognised {
  context: ReadContext;
  kind: Kind;
  /** The whole file, if it was short enough to be read for recognition. */
  bytes?: Buffer;
}

const headBytes = 4000;

const signatures: [RegExp, Kind][] = [
  // A long line of padded numbers can start like EDF.
  [/^(?:0 {7}(?!(?: *[-+\d.e]+ ){12})[^\n]{248}|\xffBIOSEMI)/, "edf"],
  [/^ISHNE1\.0/, "ishne"],
  [/^[^]{128}DICM/, "dicom"],
  // DICOM without its preamble starts with an element of group 2 or 8.
  [/^(?:DICM)?(?:\x02\0[\0-\x10]\0(?:UL|OB|UI)|\x08\0[\0-\x20]\0(?:[A-Z]{2}[^]\0|[^]\0\0\0))/, "dicom"], // eslint-disable-line no-control-regex
  [/^MATLAB \d|^[^]{124}(?:\0\x01IM|\x01\0MI)/, "matlab"], // eslint-disable-line no-control-regex
];

const refusals: [RegExp, string, string][] = [
  [/^\x1f\x8b/, "a gzip archive", "Unpack it."], // eslint-disable-line no-control-regex
  [/^\x89HDF/, "an HDF5 file", "Export the signal as EDF, WFDB or CSV."],
  [/^%PDF|^\x89PNG|^\xff\xd8\xff/, "a picture or a PDF", "Export the samples from the ECG system."],
  [/^[^]{16}SCPECG/, "an SCP-ECG file", "Export it as DICOM, aECG or EDF."],
  [/^ANN {2}1\.0/, "an ISHNE annotation file", "Name the .ecg file, and set recordings.annotations: ann."],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the file itself with git lfs pull."],
];

/** MATLAB v4 has no signature: it starts with a type code, a shape and the length of a name. */
function isMatlab4(head: Buffer): boolean {
  if (head.length < 22) return false;
  const [type, , , imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) => head.readUInt32LE(at));
  const name = head.toString("latin1", 20, 20 + Math.min(nameLength, 64));
  return type <= 52 && imaginary <= 1 && /^[a-z]\w*\0$/i.test(name);
}

function kindOf(context: ReadContext, head: Buffer): Kind | undefined {
  const start = head.toString("latin1", 0, 256);
  const signed = signatures.find(([pattern]) => pattern.test(start));
  if (signed) return signed[1];
  const refusal = refusals.find(([pattern]) => pattern.test(start));
  if (refusal)
    fail(context, { cause: `this is ${refusal[1]}, which is not read as a recording`, mend: refusal[2] });
  if (start.startsWith("PK\x03\x04")) return "delimited";
  if (isMatlab4(head)) return "matlab";
  const text = decodeLoosely(head);
  if (text.includes("\0")) return undefined;
  if (/^\s*<[?!a-z]/i.test(text)) return "xml";
  return /\.hea$/i.test(context.file.path) || looksLikeHeader(text) ? "wfdb" : "delimited";
}

/** The WFDB header that describes a signal file such as 100.dat or a Challenge .mat, if it lies beside it. */
function headerBeside({ file, options }: ReadContext): Recognised | undefined {
  const extension = extname(file.path);
  if (!extension || /^\.hea$/i.test(extension)) return undefined;
  const swap = (path: string): string =>
    `${path.endsWith(extension) ? path.slice(0, -extension.length) : path}.hea`;
  const header = findFile(swap(file.path), swap(file.name));
  if (!header) return undefined;
  const lines = decodeLoosely(readBytes(header, 0, 2 ** 18)).split(/[\r\n]/);
  if (
    !lines.some(
      (line) =>
        line
          .trim()
          .split(/\s/)[0]
          .replace(/.*[/\\]/, "") === basename(file.path),
    )
  )
    return undefined;
  return { context: { file: header, options, warnings: [] }, kind: "wfdb" };
}

/** Finds a recording's file and tells its format from its first bytes. */
export function recognise(path: string, options: ReadOptions): Recognised {
  const name = options.displayName ?? basename(path);
  const file = findFile(path, name) ?? findFile(`${path}.hea`, `${name}.hea`) ?? requireFile(path, name);
  const context: ReadContext = { file, options, warnings: [] };
  if (!file.size) fail(context, { cause: "the file is empty", mend: "Copy or download it again." });
  // Raw samples can look like anything, so a header that claims the file is believed first.
  const claimed = /\.edf$/i.test(file.path) ? undefined : headerBeside(context);
  if (claimed) return claimed;
  const head = readBytes(file, 0, headBytes);
  const kind =
    kindOf(context, head) ??
    fail(context, {
      cause: "the content is not that of a known format",
      mend: "Give WFDB (with its .hea header), EDF, BDF, MATLAB, DICOM, aECG, MUSE XML, ISHNE or delimited text.",
    });
  return { context, kind, bytes: head.length === file.size ? head : undefined };
}
