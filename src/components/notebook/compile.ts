/** Reads a cell with Framework's own analysis of JavaScript, so that it means here what it will mean in a page. */
import { checkAssignments } from "@observablehq/framework/dist/javascript/assignments.js";
import { findDeclarations } from "@observablehq/framework/dist/javascript/declarations.js";
import { findReferences } from "@observablehq/framework/dist/javascript/references.js";
import { parse, parseExpressionAt, tokenizer, tokTypes } from "acorn";
import type { Expression, ImportDeclaration, Node, Options, Program } from "acorn";
import { simple } from "acorn-walk";

export interface Compiled {
  /** The names that the cell takes from others, and those that it gives them. */
  inputs: string[];
  outputs: string[];
  /** The body of an async function of `importModule` and the inputs, which returns the outputs. */
  body: string;
}

export const syntax: Options = { ecmaVersion: 13, sourceType: "module", preserveParens: true };

/** A cell that is one expression, with no semicolon, shows its value. */
function asExpression(source: string): Expression | undefined {
  try {
    const node = parseExpressionAt(source, 0, syntax);
    const isDeclaration = (node.type === "FunctionExpression" || node.type === "ClassExpression") && node.id;
    const isAll = tokenizer(source.slice(node.end), syntax).getToken().type === tokTypes.eof;
    return isAll && !isDeclaration ? node : undefined;
  } catch {
    return undefined;
  }
}

function importStatement({ source, specifiers }: ImportDeclaration): string {
  const pairs = specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return ["*", specifier.local.name];
    if (specifier.type === "ImportDefaultSpecifier") return ["default", specifier.local.name];
    const { imported, local } = specifier;
    return [imported.type === "Identifier" ? imported.name : imported.value, local.name];
  });
  const names = JSON.stringify(pairs.map(([imported]) => imported));
  return `const [${pairs.map(([, local]) => local).join()}] = await importModule(${source.raw}, ${names});`;
}

const isText = (node?: Node & { expressions?: unknown[] }): boolean =>
  node?.type === "Literal" || (node?.type === "TemplateLiteral" && node.expressions?.length === 0);

export function compile(source: string): Compiled {
  const expression = asExpression(source);
  const tree: Expression | Program = expression ?? parse(source, syntax);
  const references = findReferences(tree);
  checkAssignments(tree, references, source);
  const outputs = [...new Set(expression ? [] : findDeclarations(tree, source).map(({ name }) => name))];
  const inputs = [...new Set(references.map(({ name }) => name))];

  const imports: string[] = [];
  const edits: [start: number, end: number, text: string][] = [];
  simple(tree, {
    ImportDeclaration(node) {
      imports.push(importStatement(node));
      edits.push([node.start, node.end, ";"]);
    },
    ImportExpression: ({ start }) => void edits.push([start, start + "import".length, "importModule"]),
    // A page's build would refuse this, so the notebook does too.
    CallExpression({ callee, arguments: [name] }) {
      if (callee.type === "Identifier" && callee.name === "FileAttachment" && !isText(name))
        throw new SyntaxError("FileAttachment needs the file's name as plain text in quotes.");
    },
  });
  const code = edits
    .sort(([a], [b]) => b - a)
    .reduce((text, [start, end, edit]) => text.slice(0, start) + edit + text.slice(end), source);
  if (!expression) return { inputs, outputs, body: `${imports.join("")}${code}\n;return {${outputs}};` };
  if (inputs.includes("display") || inputs.includes("view"))
    return { inputs, outputs, body: `await (${code}\n);` };
  return { inputs: [...inputs, "display"], outputs, body: `display(await (${code}\n));` };
}

/** The source at `wanted` with every other that it needs, in their order. */
export function withDependencies(sources: string[], wanted: number): string[] {
  const cells = sources.map(compile);
  const needed = new Set([wanted]);
  for (const at of needed) {
    cells.forEach(({ outputs }, other) => {
      if (outputs.some((name) => cells[at].inputs.includes(name))) needed.add(other);
    });
  }
  return sources.filter((_, at) => needed.has(at));
}
