import * as Inputs from "@observablehq/inputs";
import { html } from "htl";
import type { Study } from "../common/study.js";
import type { Subset } from "./subset.js";

/** A form that `view` can watch. */
export type Control<T> = HTMLElement & { readonly value: T };

/** A column with more values than this is a measure, not a grouping. */
const mostLevels = 12;

/** Joins inputs into one control, whose value is read from them when asked for. */
export function joinControls<T>(inputs: (Node | undefined)[], read: () => T): Control<T> {
  const form = html`<div class="controls">${inputs}</div>`;
  return Object.defineProperty(form, "value", { get: read }) as Control<T>;
}

/** A field for a number of years that may stay empty. It reports when the reader has finished typing. */
export function yearsField(label: string, placeholder: string): Control<number | undefined> {
  const input = html`<input type="number" min="0" step="1" placeholder=${placeholder} />` as HTMLInputElement;
  const field = html`<label class="years-field"><span>${label}</span>${input}</label>`;
  input.addEventListener("input", (event) => event.stopPropagation());
  input.addEventListener("change", () => field.dispatchEvent(new Event("input", { bubbles: true })));
  const get = (): number | undefined => (Number.isNaN(input.valueAsNumber) ? undefined : input.valueAsNumber);
  return Object.defineProperty(field, "value", { get }) as Control<number | undefined>;
}

/** Chooses subjects by sex, role, a covariate and age. Pass its value to `applySubset`. */
export function subsetControl({ subjects, info }: Pick<Study, "subjects" | "info">): Control<Subset> {
  const included = subjects.filter((row) => row.status === "ok" && row.point_set === info.pointSet?.key);
  const choices = new Map<string, Subset["where"]>([["All subjects", undefined]]);
  for (const column of new Set(["sex", "role", ...info.covariates])) {
    const counts = new Map<string | number, number>();
    for (const { [column]: value } of included) {
      if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
    }
    if (counts.size < 2 || counts.size > mostLevels) continue;
    const values = [...counts.keys()].sort((a, b) => `${a}`.localeCompare(`${b}`, "en", { numeric: true }));
    for (const value of values) choices.set(`${column}: ${value} (${counts.get(value)})`, { column, value });
  }
  const where = Inputs.select(choices, { label: "Subset", disabled: choices.size === 1 });
  const hasAges = included.some(({ age }) => age !== undefined);
  const [minAge, maxAge] = hasAges
    ? [yearsField("Youngest age", "any"), yearsField("Oldest age", "any")]
    : [];
  return joinControls([where, minAge, maxAge], () => ({
    where: where.value ?? undefined,
    minAge: minAge?.value,
    maxAge: maxAge?.value,
  }));
}
