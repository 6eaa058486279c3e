/** The site's bundler reads these as text. */
declare module "*.md" {
  const text: string;
  export default text;
}

/** Observable's libraries ship no types. These cover what the notebook uses. */
declare module "@observablehq/runtime" {
  export interface Variable {
    define(name: string, inputs: string[], definition: (...values: never[]) => unknown): Variable;
    delete(): void;
  }
  export class Runtime {
    constructor(builtIns: object);
    module(): { variable(observer: object): Variable };
    dispose: () => void;
  }
}

declare module "@observablehq/inspector" {
  export class Inspector {
    constructor(node: Element);
    fulfilled(value: unknown): void;
  }
}

declare module "@observablehq/framework/dist/javascript/*" {
  import type { Identifier, Node } from "acorn";
  export function findReferences(tree: Node): Identifier[];
  export function findDeclarations(tree: Node, source: string): Identifier[];
  export function checkAssignments(tree: Node, references: Identifier[], source: string): void;
}
