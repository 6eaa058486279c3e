import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { program } from "../../cli/program.js";
import { builtInPages } from "../../loaders/package-paths.js";
import { writeResultFiles } from "../../loaders/results/result-files.js";
import { studyJsonSchema } from "../../loaders/study/schema.js";
import { analyse } from "../support/analyse.js";
import { checkout, folderWith, readCsv } from "../support/cli.js";
import { formulaCohort } from "../support/formula-cohort.js";

async function exportsOf(entry) {
  const options = {
    bundle: true,
    packages: "external",
    external: ["*.md"],
    format: "esm",
    write: false,
    metafile: true,
  };
  const { metafile } = await build({ ...options, entryPoints: [join(checkout, "src", entry)] });
  return Object.values(metafile.outputs)[0].exports.toSorted();
}

const keysOf = ({ properties = {} }, prefix = "") =>
  Object.entries(properties).flatMap(([key, schema]) =>
    schema.properties ? keysOf(schema, `${prefix}${key}.`) : prefix + key,
  );

// A released name may never leave surface.txt. To add one, run this test with --update.
test("the public names are those that are promised", async () => {
  const out = folderWith();
  const files = writeResultFiles(await analyse(folderWith(formulaCohort({ count: 2 }))), out);
  const names = {
    "import repolar": await exportsOf("core/index.ts"),
    "import repolar/stats": await exportsOf("core/stats/index.ts"),
    "import repolar/node": Object.keys(await import("../../loaders/node.js")).toSorted(),
    "import repolar/components": await exportsOf("compat/index.ts"),
    "import repolar/page": await exportsOf("components/page.ts"),
    "import repolar/views": await exportsOf("components/views.ts"),
    "import repolar/views/v-index": await exportsOf("components/v-index/index.ts"),
    "import repolar/notebook": await exportsOf("components/notebook/index.ts"),
    "import repolar/reports": await exportsOf("core/reports/index.ts"),
    ...Object.fromEntries(
      program.commands.map((command) => [
        `repolar ${command.name()}`,
        [command.usage(), ...command.options.map(({ flags }) => flags)],
      ]),
    ),
    "study.yaml": keysOf(studyJsonSchema()),
    "result file": files,
    ...Object.fromEntries(
      files.filter((file) => file.endsWith(".csv")).map((file) => [file, readCsv(out, file).columns]),
    ),
    page: builtInPages().toSorted(),
  };
  const lines = Object.entries(names).flatMap(([place, list]) => list.map((name) => `${place}: ${name}\n`));
  await expect(lines.join("")).toMatchFileSnapshot("surface.txt");
});
