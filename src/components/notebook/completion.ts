import type { Completion, CompletionSource } from "@codemirror/autocomplete";
import { localCompletionSource, scopeCompletionSource } from "@codemirror/lang-javascript";
import { resultColumns } from "../../core/cohort/result-columns.js";
import type { PageStudy } from "../common/study.js";
import type { Environment } from "./runner.js";

const offeredModules = ["repolar/stats", "repolar/page", "repolar"];

/** Completes the study's columns, repolar's functions, and the names and members of what the cells have made. */
export function completionSources(
  study: PageStudy,
  { builtIns, modules }: Environment,
  values: Record<string, unknown>,
): CompletionSource[] {
  const columns = resultColumns(study.info).map((label): Completion => ({
    label,
    type: "property",
    detail: study.title(label),
    boost: 1,
  }));
  const ofColumns: CompletionSource = (context) => {
    // In quotes, or as a field of a row, which is called d by custom.
    const typed = context.matchBefore(/(?<=(?:^|[\s(,:[{])["']|\bd\.)\w*/);
    return typed && { from: typed.from, options: columns, validFor: /^\w*$/ };
  };

  const ofFunctions: CompletionSource = async (context) => {
    const typed = context.matchBefore(/(?<![.\w"'])[a-zA-Z]\w*/);
    if (!typed) return null;
    const exported = offeredModules.map(async (detail) =>
      Object.keys(await modules[detail]()).map((label) => ({ label, detail, type: "function", boost: -1 })),
    );
    const own = ["display", "view", ...Object.keys(builtIns)].filter((name) => !(name in values));
    const options = [...own.map((label) => ({ label })), ...(await Promise.all(exported)).flat()];
    return { from: typed.from, options, validFor: /^\w*$/ };
  };

  // The library's source remembers what it has listed, and the values change.
  const ofValues: CompletionSource = (context) => scopeCompletionSource({ ...values })(context);
  return [ofColumns, ofFunctions, ofValues, localCompletionSource];
}
