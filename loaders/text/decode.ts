import { isUtf8 } from "node:buffer";
import { RepolarError } from "../../src/core/errors.js";

export interface DecodeOptions {
  /** How messages name the file. */
  displayName?: string;
  /** The code page of text that is not Unicode, such as "windows-1250". */
  encoding?: string;
  /** The section of the study file whose keys messages name. Default "subjects"; null if no key applies. */
  section?: string | null;
  /** Told when a code page had to be assumed. */
  warn?: (cause: string) => void;
}

/** The Unicode form that a byte-order mark shows, or the zero bytes of Latin text do. */
function unicodeForm(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a && b === 0 && c && d === 0) return "utf-16le";
  if (a === 0 && b && c === 0 && d) return "utf-16be";
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Unless it streams, Node 20 decodes windows-1252 as Latin-1 and loses š, ž and €.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** For headers, where only ASCII and "µ" matter and a wrong code page must not stop the reading. */
export function decodeLoosely(bytes: Uint8Array): string {
  return decodeAs(unicodeForm(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252"), bytes);
}

function lineAt(text: string, index: number): string {
  return `line ${text.slice(0, index).split(/\r\n?|\n/).length}`;
}

function decodeLegacy(bytes: Uint8Array, options: DecodeOptions): string {
  const { displayName: file, encoding, section = "subjects", warn } = options;
  if (encoding) {
    try {
      return decodeAs(encoding.replace(/^(?:cp|win(?:dows)?)[-_ ]?(?=125\d$)/i, "windows-"), bytes);
    } catch {
      throw new RepolarError({
        file,
        cause: `the encoding "${encoding}" is not known`,
        mend: `Set ${section}.encoding to a name such as windows-1250, windows-1252 or iso-8859-2.`,
      });
    }
  }
  const western = decodeAs("windows-1252", bytes);
  const central = decodeAs("windows-1250", bytes);
  const mend = section
    ? `Name the encoding in the study file, e.g. ${section}.encoding: windows-1250, or save the file as UTF-8.`
    : "Save the file as UTF-8.";
  if (western === central) {
    warn?.(
      `the text is not UTF-8, but it reads the same in windows-1250 and windows-1252, so that reading is used. ${mend.slice(0, -1)}`,
    );
    return western;
  }
  let index = 0;
  while (western[index] === central[index]) index++;
  throw new RepolarError({
    file,
    place: lineAt(western, index),
    cause: `the text is not UTF-8, and a letter is "${central[index]}" in windows-1250 but "${western[index]}" in windows-1252`,
    mend,
  });
}

/**
 * Turns a text file's bytes into a string with "\n" line ends and no byte-order mark. Unicode is recognised
 * by content, so one declared code page can serve a study whose other files are UTF-8.
 */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  const form = unicodeForm(bytes) ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const text = form ? decodeAs(form, bytes) : decodeLegacy(bytes, options);
  const file = options.displayName;
  if (text.includes("\0")) {
    throw new RepolarError({ file, cause: "this is not a text file", mend: "Save it as UTF-8 text." });
  }
  if (text.includes("\ufffd") && !isUtf8(bytes)) {
    throw new RepolarError({
      file,
      place: lineAt(text, text.indexOf("\ufffd")),
      cause: `the bytes are not valid in the encoding ${form ?? options.encoding}`,
      mend: "Save the file as UTF-8.",
    });
  }
  // Joined files keep their marks, and DOS programs end a file with Ctrl-Z.
  const clean = text.replace(/\r\n?/g, "\n").replaceAll("\ufeff", "");
  return clean.endsWith("\x1a") ? clean.slice(0, -1) : clean;
}
