/** htl's own types allow null, which only an empty template gives. */
declare module "htl" {
  interface Tag<Default> {
    <T extends Node = Default & Node>(strings: TemplateStringsArray, ...values: unknown[]): T;
    fragment(strings: TemplateStringsArray, ...values: unknown[]): DocumentFragment;
  }
  export const html: Tag<HTMLElement>;
  export const svg: Tag<SVGElement>;
}

/** Inputs ships no types. These cover what the components use. */
declare module "@observablehq/inputs" {
  export type View<T> = HTMLFormElement & { value: T };

  interface Options<T> {
    label?: string | Node;
    value?: T;
    disabled?: boolean;
    width?: number | string;
  }
  interface ChoiceOptions<Item, Value> extends Options<Value> {
    format?(item: Item): string | Node;
  }
  interface RangeOptions extends Options<number> {
    step?: number;
    format?(value: number): string;
    transform?(value: number): number;
  }
  interface Chooser {
    <T>(choices: Map<string, T>, options?: Options<NoInfer<T>>): View<T>;
    <T>(choices: readonly T[], options?: ChoiceOptions<T, NoInfer<T>>): View<T>;
  }

  export const select: Chooser;
  export const radio: Chooser;
  export function checkbox<T>(choices: readonly T[], options?: ChoiceOptions<T, T[]>): View<T[]>;
  export function toggle(options?: Options<boolean>): View<boolean>;
  export function range(extent: [number, number], options?: RangeOptions): View<number>;
  export function text(options?: Options<string> & { placeholder?: string; type?: string }): View<string>;
  export function form<T>(
    inputs: { [Key in keyof T]: Element & { value: T[Key] } },
    options?: { template?(inputs: Record<keyof T, Element>): Node },
  ): View<T>;
}
