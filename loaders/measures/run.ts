/** Runs the code of a study's own measures, on the main thread and in workers alike. */
import { createRequire } from "node:module";
import { compileFunction, createContext, Script } from "node:vm";
import { RepolarError } from "../../src/core/errors.js";
import { evaluate } from "../../src/core/measures/evaluate.js";
import type { Measure, MeasureInput, MeasureValues, Outcome } from "../../src/core/measures/measure.js";
import { unavailable } from "../../src/core/result.js";
import type { StudyPath } from "../study/paths.js";

/** A file of measures/, bundled as CommonJS: unlike an ES module, that can be run under a time limit. */
export interface MeasureModule extends StudyPath {
  code: string;
  sha256: string;
}

const defaultLimitS = 20;
const limitS = (): number => Number(process.env.REPOLAR_MEASURE_SECONDS) || defaultLimitS;

/** Code that does not load or does not end stops the analysis, since no subject is to blame. */
export class FatalMeasure extends RepolarError {}

const call = new Script("task()");
let context: { task?(): unknown } | undefined;

/** What the study's code returns or throws. `place` names that code if it does not end. */
function guarded(task: () => unknown, place: string): { value: unknown } | { thrown: string } {
  context ??= createContext({});
  context.task = () => {
    try {
      return { value: task() };
    } catch (error) {
      return { thrown: describeThrown(error) };
    }
  };
  try {
    return call.runInContext(context, { timeout: Math.ceil(1000 * Math.max(0.001, limitS())) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new FatalMeasure({
      cause: `${place} did not end within ${limitS()} s`,
      mend: "Look for an endless loop, or allow more time with the variable REPOLAR_MEASURE_SECONDS.",
    });
  }
}

/** The text reaches published notes, so it is short and shows no folder of this machine. */
function describeThrown(error: unknown): string {
  const text = typeof error === "object" && !(error && "message" in error) ? kindOf(error) : String(error);
  return text
    .split("\n")[0]
    .replace(/(['"`])(?:file:|[a-z]:)?[\\/][^'"`]*[\\/]/gi, "$1")
    .replace(/(?<=^|[\s(])(?:file:|[a-z]:)?[\\/]\S*[\\/]/gi, "")
    .slice(0, 200);
}

function kindOf(value: unknown): string {
  if (value === null || typeof value === "number" || typeof value === "boolean") return String(value);
  if (typeof value === "string") return "text";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

const loaded = new Map<string, { sha256: string; exported: unknown }>();

/** A module's default export. Each thread runs a module once, and again when it has changed. */
export function defaultExportOf({ path, displayName, code, sha256 }: MeasureModule): unknown {
  if (loaded.get(path)?.sha256 !== sha256) {
    const module: { exports: { __esModule?: true; default?: unknown } } = { exports: {} };
    const load = (): unknown =>
      compileFunction(code, ["module", "exports", "require"])(module, module.exports, createRequire(path));
    const result = guarded(load, `${displayName}: loading it`);
    if ("thrown" in result) {
      const cause = `loading it threw ${result.thrown.replace(/\.$/, "")}`;
      throw new FatalMeasure({ file: displayName, cause, mend: "Correct the code outside its functions." });
    }
    loaded.set(path, {
      sha256,
      exported: module.exports?.__esModule ? module.exports.default : module.exports,
    });
  }
  return loaded.get(path)?.exported;
}

function outcomeOf(value: unknown, file: string): Outcome {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (value === undefined || value === null)
    return unavailable("the measure gives no value for this subject");
  if (value instanceof Promise) {
    // Its rejection would end the process.
    value.catch(() => undefined);
    return unavailable(`${file} returned a promise, and compute must not be async`);
  }
  const { ok, reason } = value as { ok?: unknown; reason?: unknown };
  if (ok === false && typeof reason === "string") return unavailable(reason.slice(0, 200));
  return unavailable(`${file} returned ${kindOf(value)}, not a finite number`);
}

/** Adds a subject's values of the study's own measures to those that it has. */
export function withOwnValues(
  known: Partial<MeasureValues>,
  modules: MeasureModule[],
  input: Partial<MeasureInput>,
  subject: string,
): MeasureValues {
  if (modules.length === 0) return { values: {}, whyEmpty: {}, ...known };
  const measures = modules.flatMap((module) =>
    ([defaultExportOf(module)].flat() as Measure[]).map((measure) => {
      const { column } = measure;
      return { column, label: column, measure, file: module.displayName };
    }),
  );
  function run({ column, measure, file }: (typeof measures)[number]): Outcome {
    // Each gets a copy, so that one that sorts or scales its input changes no other result.
    const copy = structuredClone(input) as MeasureInput;
    const result = guarded(() => outcomeOf(measure.compute(copy), file), `${file}: ${column} of ${subject}`);
    if ("value" in result) return result.value as Outcome;
    return unavailable(
      `${file} threw ${result.thrown}${input.beat ? "" : " (ready-made maps have no beat)"}`,
    );
  }
  return evaluate(measures, run, known);
}
