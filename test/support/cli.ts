import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { csvParse } from "d3-dsv";
import { inject } from "vitest";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** A new folder holding these files. It goes when the test run ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(inject("scratch"), "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Starts the command as a user would, with a cache that only this test run uses. */
export function startRepolar(parameters, { root = checkout, cwd = inject("scratch"), env = {} } = {}) {
  const child = spawn(process.execPath, [join(root, "cli", "repolar.js"), ...parameters], {
    cwd,
    env: { ...process.env, REPOLAR_CACHE: join(inject("scratch"), "cache"), ...env },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const ended = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, ended };
}

/** Runs the command to its end: `{code, stdout, stderr}`. */
export function repolar(parameters, options) {
  return startRepolar(parameters, options).ended;
}

/** Runs the command, and fails with its messages unless it succeeds. */
export async function succeed(parameters, options) {
  const result = await repolar(parameters, options);
  if (result.code !== 0) throw new Error(`repolar ${parameters.join(" ")} failed:\n${result.stderr}`);
  return result;
}

/** Starts a preview on a free port: `{url, output, stop}`. */
export async function startPreview(study, options) {
  const { child, output, ended } = startRepolar(["preview", study, "--port", "0"], options);
  await Promise.race([new Promise((resolve) => child.stdout.once("data", resolve)), ended]);
  if (!output.stdout) throw new Error(`The preview did not start:\n${output.stderr}`);
  return { url: output.stdout.trim(), output, stop: () => (child.kill(), ended) };
}

export function readCsv(...path) {
  return csvParse(readFileSync(join(...path), "utf8"));
}
