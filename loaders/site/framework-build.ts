import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { RepolarError } from "../../src/core/errors.js";
import { dependencyFolder } from "../cache/fingerprint.js";
import { listFiles } from "../files.js";
import { refuseDownload } from "./offline-libraries.js";

export type SiteFiles = Record<string, Uint8Array>;

export interface FrameworkOptions {
  /** Added to the environment of data loaders. */
  environment?: Record<string, string>;
  signal?: AbortSignal;
  warn(message: string): void;
}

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
    throw new RepolarError({ file: page, cause: syntaxError[1], mend: "Mend that code block." });
  const script = /<script type="module">(.*?)<\/script>/s.exec(html)?.[1] ?? "";
  const unresolved = /\bimport\("([^./"][^"]*)"\)/.exec(script)?.[1];
  if (unresolved) {
    const mend = `Use the implicit Plot, d3, aq or Inputs, or install the package in the study's folder.`;
    throw new RepolarError({ file: page, cause: `"${unresolved}" cannot be imported offline`, mend });
  }
}

function failure(log: string, errors: string): RepolarError {
  if (/\b(ENOSPC|EDQUOT)\b/.test(errors)) {
    const mend = "Free some space, or name another folder in TMPDIR (TEMP on Windows).";
    return new RepolarError({ cause: "The disk of the temporary folder is full", mend });
  }
  const page = [...log.matchAll(/^load \/(\S+)/gm)].at(-1)?.[1];
  const lines = errors
    .split("\n")
    .filter((line) => line.trim() && !/^\s+at |^Tip: |discussions|Node\.js v/.test(line));
  const refusal = /a page uses the library.*/.exec(errors)?.[0];
  return new RepolarError({
    file: page && !/^built /m.test(log) ? `pages/${page}${page.includes(".") ? "" : ".md"}` : "pages",
    cause: refusal ?? `Observable Framework could not build the site:\n${lines.slice(-12).join("\n")}\n`,
    mend: refusal ? undefined : "Mend the page or data loader named above.",
  });
}

/** Builds a project's pages. Framework gets its own process, which leaves this one free to analyse. */
export async function buildPages(
  project: string,
  { environment, signal, warn }: FrameworkOptions,
): Promise<SiteFiles> {
  const command = join(dependencyFolder("@observablehq/framework"), "dist", "bin", "observable.js");
  const guard = `data:text/javascript,${encodeURIComponent(`globalThis.fetch = ${String(refuseDownload)}`)}`;
  const child = spawn(process.execPath, ["--import", guard, command, "build"], {
    cwd: project,
    env: { ...process.env, ...environment, OBSERVABLE_TELEMETRY_DISABLE: "true" },
    stdio: ["ignore", "pipe", "pipe"],
    signal,
  });
  const output = { log: "", errors: "" };
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output.log += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (output.errors += text));
  const exitCode = await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
  const log = stripVTControlCharacters(output.log);
  if (exitCode !== 0) throw failure(log, stripVTControlCharacters(output.errors).replaceAll(project, "."));
  for (const [, page, link] of log.matchAll(/^↳ \/(.+) → (.+)$/gm)) {
    warn(`${page}.md links to ${link}, which is not on the site.`);
  }

  const files: SiteFiles = {};
  for (const file of listFiles(join(project, "dist"))) {
    const content = readFileSync(join(project, "dist", file));
    const isPage = file.endsWith(".html") && !file.startsWith("_");
    if (isPage) checkPage(file, content.toString());
    files[file] = isPage ? Buffer.from(accessible(content.toString())) : content;
  }
  return files;
}
