import { stripVTControlCharacters } from "node:util";
import { RepolarError } from "../../src/core/errors.js";
import { systemErrorCode } from "../files.js";
import { framework, type Configuration } from "./framework.js";

/** Names the file that Framework was at, from the last lines of its log. */
function failure(error: Error, log: string): RepolarError {
  const loader = [...log.matchAll(/\bload \/(\S+) →/g)].at(-1)?.[1];
  if (loader && error.message.startsWith("loader exited")) {
    const cause = `its data loader failed (${error.message.replace("loader ", "it ")})`;
    return new RepolarError({
      file: `pages/${loader}`,
      cause,
      mend: "Correct the loader. Its own message is above.",
    });
  }
  const page = /^built /m.test(log) ? undefined : [...log.matchAll(/^load \/(\S+)/gm)].at(-1)?.[1];
  const isRefusal = error.message.startsWith("a page uses the library");
  return new RepolarError({
    file: page ? `pages/${page}${page.includes(".") ? "" : ".md"}` : "pages",
    cause: isRefusal ? error.message : `Observable Framework could not build the site: ${error.message}`,
    mend: isRefusal ? undefined : "Correct the page that names it.",
  });
}

/** Framework's own build, with its long log kept back. */
export async function buildPages(
  configuration: Configuration,
  warn: (message: string) => void,
): Promise<void> {
  const [{ normalizeConfig }, { build, FileBuildEffects }] = await Promise.all([
    framework("config"),
    framework("build"),
  ]);
  const config = normalizeConfig(configuration);
  let log = "";
  const write = (text: string): void => void (log += stripVTControlCharacters(text));
  const line = (text: string): void => write(`${text}\n`);
  const quiet = { logger: { log: line, warn: line, error: line }, output: { write } };
  // Some of its steps log to the console whatever they are given.
  const [consoleLog, consoleError] = [console.log, console.error];
  Object.assign(console, { log: line, error: line });
  try {
    await build({ config }, new FileBuildEffects(config.output, `${config.root}/.observablehq/cache`, quiet));
  } catch (error) {
    if (systemErrorCode(error)) throw error;
    const message = (error as Error).message.replaceAll(String(config.root), "pages");
    throw failure(new Error(message), log);
  } finally {
    Object.assign(console, { log: consoleLog, error: consoleError });
  }
  for (const [, page, link] of log.matchAll(/^↳ \/(.+) → (.+)$/gm)) {
    warn(`${page}.md links to ${link}, which is not on the site.`);
  }
}
