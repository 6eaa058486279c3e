// Compiles each src/core/**/assembly/NAME.ts with AssemblyScript into NAME.wasm.generated.ts, one folder up,
// which exports `wasmBytes`. Files in a subfolder of assembly/ are compiled only where they are imported.
// A line "// asc: FLAGS" in NAME.ts adds compiler flags.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { dependencyFolder } from "../loaders/cache/fingerprint.js";
import { listFiles } from "../loaders/files.js";
import { scratchFolder } from "../loaders/scratch.js";

const script = fileURLToPath(import.meta.url);
const root = resolve(dirname(script), "..");
const commonFlags = "-O3 --noAssert --runtime stub --enable simd --use abort= --disableWarning 112".split(
  " ",
);

/** The file and all that it imports by a relative path. */
function sourcesOf(file: string, found = new Set<string>()): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, "utf8").matchAll(/from "(\.[^"]+)"/g)) {
    sourcesOf(resolve(dirname(file), `${path}.ts`), found);
  }
  return found;
}

function fingerprint(entry: string): string {
  const compiler = createRequire(script).resolve("assemblyscript/package.json");
  const hash = createHash("sha256");
  for (const file of [script, compiler, ...sourcesOf(entry)]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

/** The compiler gets its own process: under tsx, merely loading it takes many seconds. */
async function compile(entry: string): Promise<Uint8Array> {
  const flags = [...readFileSync(entry, "utf8").matchAll(/^\/\/ asc: (.+)$/gm)].flatMap(([, line]) =>
    line.trim().split(/\s+/),
  );
  const compiler = join(dependencyFolder("assemblyscript"), "bin", "asc.js");
  const output = join(scratchFolder(), "module.wasm");
  const parameters = [compiler, relative(root, entry), "--outFile", output, ...commonFlags, ...flags];
  await promisify(execFile)(process.execPath, parameters, { cwd: root });
  return readFileSync(output);
}

async function build(entry: string): Promise<void> {
  const output = join(dirname(entry), "..", `${basename(entry, ".ts")}.wasm.generated.ts`);
  const header = `// Made by scripts/build-wasm.ts from sources with the hash ${fingerprint(entry)}.\n`;
  if (existsSync(output) && readFileSync(output, "utf8").startsWith(header)) return;
  const base64 = Buffer.from(await compile(entry)).toString("base64");
  const body = `export const wasmBytes = Uint8Array.from(atob("${base64}"), (byte) => byte.charCodeAt(0));\n`;
  const draft = `${output}.${process.pid}`;
  writeFileSync(draft, header + body);
  renameSync(draft, output);
  console.error(`Compiled ${relative(root, entry)}`);
}

const core = join(root, "src", "core");
const entries = listFiles(core).filter((path) => /(^|\/)assembly\/[^/]+\.ts$/.test(path));
await Promise.all(entries.map((path) => build(join(core, path))));
