import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { listFiles, removeTree, writeNested } from "../files.js";
import type { Provided } from "./offline-libraries.js";

/** Mends what Framework's frame gets wrong for screen readers and for those who zoom. */
function accessible(html: string): string {
  return html
    .replace("<html>", '<html lang="en">')
    .replace(", maximum-scale=1", "")
    .replace('<input id="observablehq-sidebar-toggle"', '$& aria-label="Toggle sidebar"')
    .replace('<label id="observablehq-sidebar-close"', '$& aria-hidden="true"');
}

/** Framework builds a page with a syntax error or an unknown import without complaint; it fails only when read. */
function checkPage(file: string, html: string): void {
  const page = `pages/${file.replace(/\.html$/, ".md")}`;
  const syntaxError = /class="observablehq--inspect observablehq--error"[^>]*>(SyntaxError: [^<]*)/.exec(
    html,
  );
  if (syntaxError)
    throw new RepolarError({ file: page, cause: syntaxError[1], mend: "Correct that code block." });
  const script = /<script type="module">(.*?)<\/script>/s.exec(html)?.[1] ?? "";
  const unresolved = /\bimport\("([^./"][^"]*)"\)/.exec(script)?.[1];
  if (unresolved) {
    const mend = `Use the implicit Plot, d3, aq or Inputs, or install the package in the study's folder.`;
    throw new RepolarError({ file: page, cause: `"${unresolved}" cannot be imported offline`, mend });
  }
}

/** Moves what Framework has built in `pages` into the site, checked and mended, with the libraries and workers. */
export function finishPages(pages: string, site: string, { workers, restore }: Provided): void {
  for (const file of listFiles(pages)) {
    const content = readFileSync(join(pages, file));
    const isPage = file.endsWith(".html") && !file.startsWith("_");
    if (isPage) checkPage(file, content.toString());
    const mend = isPage ? accessible : /^_n(pm|ode).*\.js$/.test(file) ? restore : undefined;
    writeNested(join(site, file), mend?.(content.toString()) ?? content);
  }
  removeTree(pages);
  // Without .nojekyll, GitHub Pages hides folders whose names start with an underscore.
  for (const [file, content] of Object.entries({ ...workers, ".nojekyll": "" }))
    writeNested(join(site, file), content);
}
