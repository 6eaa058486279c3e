import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseDocument, Document } from "yaml";
import { RepolarError } from "../../src/core/errors.js";
import { packagePath } from "../package-paths.js";
import { studyJsonSchema } from "../study/schema.js";

export type Files = Record<string, string | Uint8Array>;
export type KeyValues = Record<string, unknown>;

function keyLine(key: string, value: unknown): string {
  const inline = new Document(value)
    .toString({ collectionStyle: "flow", lineWidth: 0, blockQuote: false })
    .trim();
  return `${key}: ${inline.includes("\n") ? JSON.stringify(value) : inline}`;
}

/** Sets a key where the template shows it, keeping the remark beside it, or else at the end. */
function setKey(text: string, key: string, value: unknown, indent: string): string {
  const shown = new RegExp(`^${indent}# ${key}: .*?( # .*)?$`, "m");
  const line = indent + keyLine(key, value);
  return shown.test(text) ? text.replace(shown, (_, remark = "") => line + remark) : `${text}${line}\n`;
}

/** The commented study file with these keys set, and the schema that editors check it against. */
export function studyFiles(keys: KeyValues): Files {
  let text = readFileSync(packagePath("data", "templates", "study.yaml"), "utf8").replaceAll("\r\n", "\n");
  const template = parseDocument(text);
  for (const [key, value] of Object.entries(keys)) {
    if (value === undefined || key === "format") continue;
    if (!template.has(key)) text = setKey(text, key, value, "");
    else {
      const entries = Object.entries(value as KeyValues).filter(([, item]) => item !== undefined);
      text = text.replace(new RegExp(`^${key}:\n(?:  .*\n)*`, "m"), (section) =>
        entries.reduce((lines, [name, item]) => setKey(lines, name, item, "  "), section),
      );
    }
  }
  return { "study.yaml": text, "study.schema.json": `${JSON.stringify(studyJsonSchema(), null, 2)}\n` };
}

export function assertAbsent(folder: string, names: string[]): void {
  const taken = names.find((name) => existsSync(join(folder, name)));
  if (taken === undefined) return;
  throw new RepolarError({
    file: join(folder, taken),
    cause: "this file exists, and repolar never overwrites one",
    mend: "Name another folder, or move the file away.",
  });
}

/** Writes all of the files, or none if any exists. */
export function writeNewFiles(folder: string, files: Files): void {
  assertAbsent(folder, Object.keys(files));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { flag: "wx" });
  }
}
