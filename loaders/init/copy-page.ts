import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { builtInPages, packagePath } from "../package-paths.js";
import { readStudyFile } from "../study/study.js";
import { suggestName } from "../study/suggest.js";
import { writeNewFiles } from "./new-study.js";

/** Copies a built-in page into a study's pages/, where it replaces the original. Returns the copy's path. */
export function copyPage(location: string, name: string): string {
  const file = `${name.replace(/\.(md|html)$/, "").replace(/^overview$/, "index")}.md`;
  if (!builtInPages().includes(file)) {
    const names = builtInPages().map((page) => page.slice(0, -".md".length));
    throw new RepolarError({ cause: `There is no built-in page "${name}"`, mend: suggestName(name, names) });
  }
  const pages = join(readStudyFile(location).folder, "pages");
  writeNewFiles(pages, { [file]: readFileSync(packagePath("src", file)) });
  return join(pages, file);
}
