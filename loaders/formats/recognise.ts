import { basename, extname } from "node:path";
import { decodeLoosely } from "../text/decode.js";
import { findFile, readBytes, requireFile, splitRecord, type InputFile } from "../text/input-file.js";
import { fail } from "./context.js";
import { expandGzip, expandIfNamedGzip, isGzip } from "./gzip.js";
import type { ReadContext, ReadOptions } from "./types.js";
import { looksLikeHeader } from "./wfdb/header.js";

export type Kind =
  | "wfdb"
  | "edf"
  | "matlab"
  | "matlab-7.3"
  | "hdf5"
  | "numpy"
  | "scp"
  | "dicom"
  | "ishne"
  | "xml"
  | "delimited";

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
  [/^\x93NUMPY/, "numpy"],
  [/^\x89HDF\r\n/, "hdf5"],
  [/^MATLAB 7\.3|^[^]{124}\0\x02IM/, "matlab-7.3"], // eslint-disable-line no-control-regex
  // Early writers leave out the name, so the start of the first section's list of sections counts too.
  [/^[^]{16}SCPECG|^[^]{8}\0\0[^]{2}\0\0[^]{8}\0\0[^]{2}\0\0\x07\0\0\0\x01\0/, "scp"], // eslint-disable-line no-control-regex
  [/^[^]{128}DICM/, "dicom"],
  // DICOM without its preamble starts with an element of group 2 or 8.
  [/^(?:DICM)?(?:\x02\0[\0-\x10]\0(?:UL|OB|UI)|\x08\0[\0-\x20]\0(?:[A-Z]{2}[^]\0|[^]\0\0\0))/, "dicom"], // eslint-disable-line no-control-regex
  [/^MATLAB \d|^[^]{124}(?:\0\x01IM|\x01\0MI)/, "matlab"], // eslint-disable-line no-control-regex
];

const exportMend = "Export the signal as EDF, WFDB or CSV.";
const refusals: [RegExp, string, string][] = [
  [/^\x1f\x8b/, "a gzip file inside another, or a damaged one", "Unpack it."], // eslint-disable-line no-control-regex
  [/^[^]{257}ustar/, "a tar archive", "Unpack it."],
  [
    /^(?:7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY|\(\xb5\/\xfd)/,
    "a 7z, RAR, xz, bzip2 or Zstandard archive",
    "Unpack it.",
  ],
  [/^PK\x03\x04[^]{26}[\w.-]{1,200}?\.npy/, "a NumPy .npz archive", "Unzip it, which gives .npy files."], // eslint-disable-line no-control-regex
  [/^fLaC/, "a FLAC file", "If it is the signal file of a WFDB record, name the record's .hea header."],
  [/^PAR1[^ -~]/, "a Parquet table", exportMend],
  [/^\x80[\x02-\x05][\x95c}\]]/, "a Python pickle", "Save the samples with numpy.save."], // eslint-disable-line no-control-regex
  [/^GDF \d/, "a GDF file", exportMend],
  [/^@ MFR /, "an MFER file", exportMend],
  [/^(?:\xef\xbb\xbf)?Brain ?Vision /, "a BrainVision file", exportMend],
  [/^%PDF|^\x89PNG|^\xff\xd8\xff/, "a picture or a PDF", "Export the samples from the ECG system."],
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
  const start = head.toString("latin1", 0, 264);
  const signed = signatures.find(([pattern]) => pattern.test(start));
  if (signed) return signed[1];
  const refusal = refusals.find(([pattern]) => pattern.test(start));
  if (refusal)
    fail(context, { cause: `this is ${refusal[1]}, which is not read as a recording`, mend: refusal[2] });
  // An HDF5 file may start with a block of its writer's own.
  if ([512, 1024, 2048].some((at) => head.toString("latin1", at, at + 6) === "\x89HDF\r\n")) return "hdf5";
  if (start.startsWith("PK\x03\x04")) return "delimited";
  if (isMatlab4(head)) return "matlab";
  const text = decodeLoosely(head);
  if (text.includes("\0")) return undefined;
  if (/^\s*<[?!a-z]/i.test(text)) return "xml";
  return /\.hea$/i.test(context.file.path) || looksLikeHeader(text) ? "wfdb" : "delimited";
}

function findHeader(stem: string, name: string): InputFile | undefined {
  return findFile(`${stem}.hea`, `${name}.hea`) ?? findFile(`${stem}.hea.gz`, `${name}.hea.gz`);
}

/** The WFDB header that describes a signal file such as 100.dat or a Challenge .mat, if it lies beside it. */
function headerBeside({ file, options }: ReadContext): Recognised | undefined {
  const [path, name] = [file.path, file.name].map((each) => each.replace(/\.gz$/i, ""));
  const extension = extname(path);
  if (!extension || /^\.(?:hea|edf)$/i.test(extension)) return undefined;
  const stemOf = (each: string): string =>
    each.endsWith(extension) ? each.slice(0, -extension.length) : each;
  const found = findHeader(stemOf(path), stemOf(name));
  if (!found) return undefined;
  const header = expandIfNamedGzip(found);
  const lines = decodeLoosely(readBytes(header, 0, 2 ** 18)).split(/[\r\n]/);
  const own = [basename(path), basename(file.path)];
  const named = lines.map((line) => line.trim().split(/\s/)[0]);
  if (!named.some((each) => own.includes(each.split(/[/\\]/).at(-1) ?? ""))) return undefined;
  return { context: { file: header, options, warnings: [] }, kind: "wfdb" };
}

function locate(path: string, name: string): Pick<ReadContext, "file" | "record"> {
  const whole = findFile(path, name) ?? findHeader(path, name);
  if (whole) return { file: whole };
  const { container, record } = splitRecord(path);
  return { file: requireFile(container, name), record };
}

/** Finds a recording's file and tells its format from its first bytes. */
export function recognise(path: string, options: ReadOptions): Recognised {
  const context: ReadContext = {
    ...locate(path, options.displayName ?? basename(path)),
    options,
    warnings: [],
  };
  if (!context.file.size) fail(context, { cause: "the file is empty", mend: "Copy or download it again." });
  // Raw samples can look like anything, so a header that claims the file is believed first.
  const claimed = context.record === undefined && headerBeside(context);
  if (claimed) return claimed;
  let head = readBytes(context.file, 0, headBytes);
  if (isGzip(head)) head = readBytes((context.file = expandGzip(context.file)), 0, headBytes);
  const kind =
    kindOf(context, head) ??
    fail(context, {
      cause: "the content is not that of a known format",
      mend: "Give WFDB (with its .hea header), EDF, BDF, MATLAB, HDF5, NumPy, DICOM, SCP-ECG, ISHNE, delimited text, or the XML of HL7, GE or Philips.",
    });
  if (context.record !== undefined && kind !== "hdf5" && kind !== "numpy") {
    fail(context, {
      cause: "only HDF5 and NumPy files hold several records",
      mend: "Remove # and what follows.",
    });
  }
  return { context, kind, bytes: head.length === context.file.size ? head : undefined };
}
