/** What the cells of a notebook can use: the same as a page, but for files that the site does not hold. */
import { list } from "../../core/text.js";
import { siteRoot } from "../common/text.js";
import type { Environment } from "./runner.js";

type Module = () => Promise<Record<string, unknown>>;

/** Framework finds libraries and files by reading a page's text, so the page must hand them over. */
export interface NotebookOptions {
  /** The module "observablehq:stdlib". */
  stdlib: Record<"Mutable" | "resize", unknown> & {
    FileAttachment(file: { name: string; path: string }): unknown;
    Generators: Record<"input" | "width" | "now" | "dark", (element?: unknown) => unknown>;
  };
  /** What cells have without an import, and what they can import, each as a function that loads it. */
  implicit: Record<string, () => unknown>;
  modules: Record<string, Module>;
  /** Attachments by their paths. */
  files: Record<string, unknown>;
  /** The result files that the site holds. */
  downloads: string[];
  /** The page's own cell may run again, in a preview. */
  invalidation: Promise<void>;
}

export function environmentOf(
  { stdlib, implicit, modules, files, downloads }: NotebookOptions,
  column: HTMLElement,
): Environment {
  const { Generators, Mutable, resize } = stdlib;
  const downloadPaths = downloads.map((name) => `downloads/${name}`);
  function attach(written: string): unknown {
    const name = written.replace(/^(\.{0,2}\/)+/, "");
    if (Object.hasOwn(files, name)) return files[name];
    if (downloadPaths.includes(name))
      return stdlib.FileAttachment({ name, path: new URL(name, siteRoot()).href });
    throw new Error(
      `This site has no file “${written}”. It has ${list([...Object.keys(files), ...downloadPaths])}.`,
    );
  }
  const builtIns = {
    ...implicit,
    FileAttachment: () => attach,
    Generators: () => Generators,
    Mutable: () => Mutable,
    resize: () => resize,
    width: () => Generators.width(column),
    now: () => Generators.now(),
    dark: () => Generators.dark(),
  };
  return { builtIns, modules, valuesOf: Generators.input };
}
