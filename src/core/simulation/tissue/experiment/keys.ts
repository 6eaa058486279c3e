// Parameters are camelCase in code and snake_case in files.
import type { Experiment } from "./run.js";

function renamed(value: unknown, rename: (key: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => renamed(item, rename));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [rename(key), renamed(item, rename)]));
}

export function toFileKeys(value: object): Record<string, unknown> {
  return renamed(value, (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)) as Record<
    string,
    unknown
  >;
}

export function fromFileKeys(value: object): unknown {
  return renamed(value, (key) => key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()));
}

/** The parameters and the seed in which an experiment differs from another, by their keys in a file. */
export function changesFrom(
  base: Experiment,
  other: Experiment,
): Record<string, number | Record<string, unknown>> {
  const before = toFileKeys(base.parameters) as Record<string, Record<string, unknown>>;
  const after = toFileKeys(other.parameters) as typeof before;
  const sections = Object.entries(after).flatMap(([section, values]) => {
    const changed = Object.entries(values).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[section][key]),
    );
    return changed.length > 0 ? [[section, Object.fromEntries(changed)]] : [];
  });
  return { ...Object.fromEntries(sections), ...(other.seed !== base.seed && { seed: other.seed }) };
}

/** Such as "slab.spacing_cm 0.05, seed 2"; empty if nothing differs. */
export function describeChanges(base: Experiment, other: Experiment): string {
  return Object.entries(changesFrom(base, other))
    .flatMap(([section, values]) =>
      typeof values === "number"
        ? `${section} ${values}`
        : Object.entries(values).map(
            ([key, value]) => `${section}.${key} ${Array.isArray(value) ? "changed" : value}`,
          ),
    )
    .join(", ");
}
