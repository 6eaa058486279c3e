import { createRequire } from "node:module";

interface Libraries {
  "csv-parse/sync": typeof import("csv-parse/sync");
  "dicom-parser": typeof import("dicom-parser");
  "fast-xml-parser": typeof import("fast-xml-parser");
  fflate: typeof import("fflate");
}

const require = createRequire(import.meta.url);
const loaded: Partial<Libraries> = {};

/** Loads a parser on first use, and synchronously. Most studies need none, and every worker would pay. */
export function library<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return (loaded[name] ??= require(name)) as Libraries[Name];
}
