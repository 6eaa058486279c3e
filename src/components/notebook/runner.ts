/** Runs cells in Observable's runtime, which runs a cell again whenever one that it uses has changed. */
import { Inspector } from "@observablehq/inspector";
import { Runtime, type Variable } from "@observablehq/runtime";
import { html } from "htl";
import { list } from "../../core/text.js";
import { compile } from "./compile.js";
import { renderMarkdown } from "./markdown.js";
import type { Cell } from "./page-text.js";

export interface Environment {
  /** What a cell has without an import. Each is made when it is first used. */
  builtIns: Record<string, () => unknown>;
  modules: Record<string, () => Promise<Record<string, unknown>>>;
  /** Framework's `Generators.input`. */
  valuesOf(control: unknown): unknown;
}

export interface Runner {
  /** Runs a cell into `output`, and returns the function that stops it. */
  run(cell: Cell, output: HTMLElement): () => void;
  /** The latest value of each name that a cell has declared or used. */
  values: Record<string, unknown>;
  dispose(): void;
}

const AsyncFunction = (async () => undefined).constructor as FunctionConstructor;

function inspected(value: unknown): Node {
  if (value instanceof Node) return value;
  const node = html`<div></div>`;
  new Inspector(node).fulfilled(value);
  return node;
}

function inline(value: unknown): (Node | string)[] {
  const isList =
    typeof value === "object" && value !== null && !(value instanceof Node) && Symbol.iterator in value;
  return (isList ? [...(value as Iterable<unknown>)] : [value]).map((d) =>
    d instanceof Node ? d : String(d),
  );
}

function showError(output: HTMLElement, error: unknown): void {
  // The runtime wraps what another cell threw.
  const text = String(error).replace(/^RuntimeError: /, "");
  output.replaceChildren(html`<span class="notebook-error observablehq--error" role="alert">${text}</span>`);
  output.ariaBusy = "false";
}

export function createRunner({ builtIns, modules, valuesOf }: Environment): Runner {
  const runtime = new Runtime(builtIns);
  const main = runtime.module();
  const values: Record<string, unknown> = {};
  let cellCount = 0;

  async function importModule(name: string, wanted?: string[]): Promise<unknown> {
    if (!Object.hasOwn(modules, name))
      throw new Error(`“${name}” cannot be imported here. This page has ${list(Object.keys(modules))}.`);
    const module = await modules[name]();
    const missing = wanted?.find((item) => item !== "*" && !(item in module));
    if (missing) throw new Error(`“${name}” has no export “${missing}”.`);
    return wanted?.map((item) => (item === "*" ? module : module[item])) ?? module;
  }

  function define(
    source: string,
    output: HTMLElement,
    show: (value: unknown) => (Node | string)[],
  ): Variable[] {
    const { inputs, outputs, body } = compile(source);
    const taken = inputs.filter((name) => name !== "display" && name !== "view");
    const cell = new AsyncFunction("importModule", "display", "view", ...taken, `"use strict";${body}`);

    async function evaluate(invalidation: Promise<void>, ...given: unknown[]): Promise<unknown> {
      taken.forEach((name, at) => (values[name] = given[at]));
      // The old output stays until there is a new one, and a run that has been replaced shows nothing.
      let [isCurrent, hasShown] = [true, false];
      void invalidation.then(() => (isCurrent = false));
      function display(value: unknown): unknown {
        if (isCurrent) output[hasShown ? "append" : "replaceChildren"](...show(value));
        hasShown = true;
        return value;
      }
      const declared = await cell(
        importModule,
        display,
        (control: unknown) => valuesOf(display(control)),
        ...given,
      );
      if (isCurrent && !hasShown) output.replaceChildren();
      return declared;
    }

    const name = `cell ${++cellCount}`;
    const rejected = (error: unknown): void => showError(output, error);
    const observer = {
      pending: () => (output.ariaBusy = "true"),
      fulfilled: () => (output.ariaBusy = "false"),
      rejected,
    };
    output.ariaBusy = "true";
    return [
      main.variable(observer).define(name, ["invalidation", ...taken], evaluate),
      ...outputs.map((declared) =>
        main
          .variable({ fulfilled: (value: unknown) => (values[declared] = value), rejected })
          .define(declared, [name], (all: Record<string, unknown>) => all[declared]),
      ),
    ];
  }

  function run({ kind, source }: Cell, output: HTMLElement): () => void {
    const variables: Variable[] = [];
    try {
      if (kind === "js") variables.push(...define(source, output, (value) => [inspected(value)]));
      else {
        const rendered = renderMarkdown(source);
        output.innerHTML = rendered.html;
        for (const slot of output.querySelectorAll<HTMLElement>("[data-slot]"))
          variables.push(...define(`(${rendered.expressions[Number(slot.dataset.slot)]}\n)`, slot, inline));
      }
    } catch (error) {
      showError(output, error);
    }
    return () => variables.forEach((variable) => variable.delete());
  }

  return { run, values, dispose: () => runtime.dispose() };
}
