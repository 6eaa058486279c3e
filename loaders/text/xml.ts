import type { XMLParser } from "fast-xml-parser";
import { RepolarError } from "../../src/core/errors.js";
import { library } from "./libraries.js";
import { limits } from "./limits.js";

/** An element: its children by name without namespace, its attributes under "@name", its text under "#text". */
export type XmlElement = { [name: string]: XmlElement[] | string | undefined };

const entities: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Only XML's own entities are expanded. Those that a file defines can name other files or grow without bound. */
function unescape(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g, (whole, name, code) => {
    if (name) return entities[name];
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });
}

let parser: XMLParser | undefined;

function countElements(text: string): number {
  let count = 0;
  for (let at = text.indexOf("<"); at >= 0 && count <= limits.elements; at = text.indexOf("<", at + 1)) {
    if (text[at + 1] !== "/") count++;
  }
  return count;
}

export function parseXml(text: string, file: string): XmlElement {
  if (countElements(text) > limits.elements) {
    throw new RepolarError({ file, cause: `the XML has more than the limit of ${limits.elements} elements` });
  }
  parser ??= new (library("fast-xml-parser").XMLParser)({
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    alwaysCreateTextNode: true,
    maxNestedTags: limits.nesting,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  try {
    return parser.parse(text) as XmlElement;
  } catch {
    // The parser's message quotes the text round the fault, which may be a patient's name.
    throw new RepolarError({
      file,
      cause: `the XML is damaged, or nested deeper than the limit of ${limits.nesting}`,
      mend: "Export the file again.",
    });
  }
}

/** All elements at a path of names such as "component/series". */
export function elements(parent: XmlElement | undefined, path: string): XmlElement[] {
  let found = parent ? [parent] : [];
  for (const name of path.split("/")) {
    found = found.flatMap((element) => (Array.isArray(element[name]) ? element[name] : []));
  }
  return found;
}

/** The text of the first element at a path, or its attribute if the path ends in "@name". */
export function textAt(parent: XmlElement | undefined, path: string): string | undefined {
  const [elementPath, attribute] = path.split("@");
  const element = elementPath ? elements(parent, elementPath)[0] : parent;
  const value = element?.[attribute ? `@${attribute}` : "#text"];
  return typeof value === "string" ? unescape(value) : undefined;
}
