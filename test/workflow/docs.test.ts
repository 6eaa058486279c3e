import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { program } from "../../cli/program.js";
import { listFiles } from "../../loaders/files.js";
import { studyJsonSchema } from "../../loaders/study/schema.js";
import { parseStudyFile } from "../../loaders/study/study-file.js";
import { resultColumns } from "../../src/core/cohort/result-columns.js";
import * as library from "../../src/core/index.js";
import { describeMeasures } from "../../src/core/measures/describe.js";
import { checkout } from "../support/cli.js";
import { codeBlocks, docFiles, readDoc } from "../support/docs.js";

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(docFiles)("the links of %s lead somewhere", (file) => {
  const links = [...readDoc(file).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(file), path) : file;
    return !existsSync(join(checkout, target)) || (anchor && !anchorsOf(readDoc(target)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("every study file in the docs is valid", () => {
  const examples = docFiles
    .filter((file) => file !== "docs/simulation.md")
    .flatMap((file) => codeBlocks(file, "yaml").map((text) => [text, file]));
  expect(examples.length).toBeGreaterThan(1);
  for (const [text, file] of examples) expect(() => parseStudyFile(text, file)).not.toThrow();
});

test("the docs name every study key, result column and export", () => {
  const keys = Object.entries(studyJsonSchema().properties).flatMap(([key, { properties = {} }]) => [
    key,
    ...Object.keys(properties),
  ]);
  const undocumented = (names, file) =>
    names.filter((name) => !new RegExp(`[\`# ]${name}\\b`).test(readDoc(file)));
  expect(undocumented(keys, "docs/study-file.md")).toEqual([]);
  const columns = resultColumns({ covariates: [], measures: describeMeasures() });
  expect(undocumented(columns, "docs/commands.md")).toEqual([]);
  expect(undocumented(Object.keys(library), "docs/api.md")).toEqual([]);
});

const quoted = (file) => [...readDoc(file).matchAll(/(?<!`)`([^`\n]+)`/g)].map(([, text]) => text);

test.each(docFiles)("every study key that %s names exists", (file) => {
  const sections = studyJsonSchema().properties;
  const exists = (key) =>
    key.split(".").reduce((schema, name) => schema?.properties?.[name], { properties: sections });
  const keys = quoted(file)
    .map((text) => /^(subjects|recordings|controls|analysis|publish|v_index)(\.\w+)+(?=$|:)/.exec(text)?.[0])
    .filter((key) => key && !/\.(csv|tsv|xlsx)$/.test(key))
    // The simulation's parameters have a section of the same name.
    .filter((key) => !(file === "docs/simulation.md" && key.startsWith("analysis")));
  expect(keys.filter((key) => !exists(key) && !exists(`analysis.${key}`))).toEqual([]);
});

test.each(docFiles)("every flag that %s names belongs to its command", (file) => {
  const flagsOf = (name) =>
    program.commands
      .filter((command) => !name || command.name() === name)
      .flatMap(({ options }) => ["--help", "--version", ...options.map(({ long }) => long)]);
  const alone = quoted(file).filter((text) => text.startsWith("--"));
  const commands = [...readDoc(file).matchAll(/\brepolar ([a-z]+) [^`\n#|]*/g)].filter(
    ([, name]) => flagsOf(name).length > 0,
  );
  const unknown = [...commands, ...alone.map((text) => [text])].flatMap(([text, name]) =>
    (text.match(/--[a-z-]+/g) ?? []).filter((flag) => !flagsOf(name).includes(flag)),
  );
  // This one is npm's.
  expect(unknown.filter((flag) => flag !== "--allow-git")).toEqual([]);
});

test("every column or key that the docs name in snake case is one that the code reads or writes", () => {
  const sources = ["cli", "loaders", "src", "data", "bench"].flatMap((folder) =>
    listFiles(join(checkout, folder))
      .filter((file) => /\.(ts|yaml)$/.test(file))
      .map((file) => readFileSync(join(checkout, folder, file), "utf8")),
  );
  const words = new Set([
    ...sources.join().match(/\w+/g),
    ...resultColumns({ covariates: [], measures: describeMeasures() }),
  ]);
  const named = docFiles.flatMap(quoted).filter((text) => /^[a-z][a-z\d]*(_[a-z\d]+)+$/.test(text));
  // These are examples of a pattern that the code matches.
  const examples = [
    "channel_names",
    "sampling_rate",
    "scale_factor",
    "exams_part",
    "event_free",
    "repolar_flags",
  ];
  expect(named.filter((name) => !words.has(name) && !examples.includes(name))).toEqual([]);
});

test("only the page for contributors speaks of the tests' folder of data", () => {
  expect(docFiles.filter((file) => readDoc(file).includes("../shared"))).toEqual(["docs/contributing.md"]);
});
