import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "./cli.js";

export const docFiles = [
  "README.md",
  ...readdirSync(join(checkout, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readDoc = (file) => readFileSync(join(checkout, file), "utf8");

/** The outermost code blocks of one language in a document. */
export function codeBlocks(file, language) {
  const blocks = [...readDoc(file).matchAll(/^(`{3,})(\w*)\n(.*?)^\1$/gms)];
  return blocks.filter((block) => block[2] === language).map((block) => block[3]);
}

/** The arguments of each repolar command in a document's shell blocks. */
export function commandsIn(file) {
  const lines = codeBlocks(file, "sh").flatMap((block) => block.split("\n"));
  return lines
    .flatMap((line) => /^(?:npx )?repolar (.*?)(?: +#.*)?$/.exec(line)?.slice(1) ?? [])
    .map((line) => line.split(" "));
}
