import { LineCounter, isMap, isNode, isPair, isScalar, parseDocument, visit, type Document } from "yaml";
import * as z from "zod";
import { RepolarError } from "../../src/core/errors.js";
import { suggestName } from "./suggest.js";

type Schema = z.core.JSONSchema.BaseSchema;
type Issue = z.core.$ZodIssue;

function knownKeys(root: z.ZodType, path: PropertyKey[]): string[] {
  let schema: Schema | undefined = z.toJSONSchema(root, { io: "input", unrepresentable: "any" });
  for (const key of path) {
    schema = (schema?.properties?.[String(key)] ?? schema?.items ?? schema?.additionalProperties) as
      Schema | undefined;
    schema = schema?.anyOf?.find((option) => option.type === "object") ?? schema;
  }
  return Object.keys(schema?.properties ?? {});
}

/** A misspelt key explains any other complaint about its section, so it is reported first. */
function misspelling(issues: Issue[], parent: PropertyKey[] = []): [PropertyKey[], string] | undefined {
  for (const issue of issues) {
    const path = [...parent, ...issue.path];
    if (issue.code === "unrecognized_keys") return [path, issue.keys[0]];
    const nested = issue.code === "invalid_union" && misspelling(issue.errors.flat(), path);
    if (nested) return nested;
  }
}

function offsetOf(document: Document, path: PropertyKey[]): number | undefined {
  if (path.length === 0) return undefined;
  const parent = document.getIn(path.slice(0, -1), true);
  const pair = isMap(parent) && parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1));
  return pair && isNode(pair.key) ? pair.key.range?.[0] : offsetOf(document, path.slice(0, -1));
}

/** A section whose keys are all commented out reads as null, and means the same as no section. */
function withoutEmptyKeys(value: unknown, key?: string): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value) || key === "where") return value;
  const entries = Object.entries(value).filter(([name, item]) => item !== null || name === "controls");
  return Object.fromEntries(entries.map(([name, item]) => [name, withoutEmptyKeys(item, name)]));
}

/** YAML reads the id 007 as 7 and the code 410.10 as 410.1. Where text may be meant, the spelling is kept. */
function keepSpellings(document: Document): void {
  visit(document, {
    Scalar(_, node, ancestors) {
      const { value, source = "" } = node;
      if (typeof value !== "number" || String(value) === source) return;
      const key = String(ancestors.findLast(isPair)?.key);
      if (/^(title|contains)$/.test(key) || (/^0\d/.test(source) && !/^(min|max)$/.test(key)))
        node.value = source;
    },
  });
}

/** What a refused value plainly means: "500" for a number, yes for true, TP for tp. */
function meaningOf(text: string, issue: Issue): unknown {
  if (issue.code === "invalid_value") return issue.values.find((value) => value === text.toLowerCase());
  if (issue.code !== "invalid_type") return undefined;
  if (issue.expected === "number" && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (issue.expected === "boolean" && /^(yes|true|no|false)$/i.test(text)) return /^[yt]/i.test(text);
}

function mendValues(root: unknown, issues: Issue[]): void {
  type Section = Record<PropertyKey, unknown>;
  for (const issue of issues) {
    const section = issue.path
      .slice(0, -1)
      .reduce((parent, key) => parent?.[key] as Section, root as Section);
    const key = issue.path.at(-1) ?? "";
    if (typeof section === "object" && typeof section?.[key] === "string")
      section[key] = meaningOf(section[key], issue) ?? section[key];
  }
}

/** Checks the text of a YAML file against a schema and fills in its defaults. */
export function parseKeys<T>(text: string, file: string, schema: z.ZodType<T>, newestFormat: number): T {
  const lineCounter = new LineCounter();
  // Text copied from a web page or an e-mail has no-break spaces.
  const document = parseDocument(text.replaceAll("\u00a0", " "), {
    lineCounter,
    prettyErrors: false,
    logLevel: "silent",
  });
  function fail(offset: number | undefined, cause: string, mend: string): never {
    const place = offset === undefined ? undefined : `line ${lineCounter.linePos(offset).line}`;
    throw new RepolarError({ file, place, cause, mend });
  }
  const syntaxMend =
    "Indent with spaces, and put single quotes around text that contains a colon or a backslash.";
  const [syntaxError] = document.errors;
  if (syntaxError) fail(syntaxError.pos[0], `this is not valid YAML (${syntaxError.message})`, syntaxMend);

  let value: unknown;
  try {
    keepSpellings(document);
    value = withoutEmptyKeys(document.toJS() ?? {});
  } catch (error) {
    fail(undefined, `this is not valid YAML (${(error as Error).message})`, syntaxMend);
  }
  mendValues(value, schema.safeParse(value).error?.issues ?? []);
  const format = (value as { format?: unknown }).format;
  if (typeof format === "number" && format > newestFormat) {
    fail(
      offsetOf(document, ["format"]),
      `format ${format} is newer than this repolar reads`,
      "Upgrade repolar.",
    );
  }

  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const misspelt = misspelling(parsed.error.issues);
  if (misspelt) {
    const [path, key] = misspelt;
    const section = path.length > 0 ? ` of ${path.join(".")}` : "";
    fail(
      offsetOf(document, [...path, key]),
      `"${key}" is not a key${section}`,
      suggestName(key, knownKeys(schema, path)),
    );
  }
  const [issue] = parsed.error.issues;
  const { path, message } = issue;
  if (issue.code === "invalid_value" && typeof path.at(-1) === "number") {
    // A list of one may be written as its item.
    const item = String(document.getIn(path) ?? document.getIn(path.slice(0, -1))).slice(0, 60);
    const cause = `"${item}" is not allowed in ${path.slice(0, -1).join(".")}`;
    fail(offsetOf(document, path), cause, suggestName(item, issue.values.map(String)));
  }
  const complaint = message.replace(/^(Invalid (input|option)|Too (small|big)): /, "");
  if (path.length === 0)
    fail(undefined, "it does not hold keys and values", "Write a line of the form key: value for each.");
  const found = JSON.stringify(document.getIn(path))?.slice(0, 60) ?? "missing";
  fail(offsetOf(document, path), `${path.join(".")} is ${found}`, `Change it: ${complaint}.`);
}
