// Compiles each src/core/**/assembly/NAME.ts with AssemblyScript into NAME.wasm.generated.ts, one folder up,
// which exports `wasmBytes`. Files in a subfolder of assembly/ are compiled only where they are imported.
// A line "// asc: FLAGS" in NAME.ts adds compiler flags.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(import.meta.url);
const root = resolve(dirname(script), "..");
const commonFlags = "-O3 --noAssert --runtime stub --enable simd --use abort=".split(" ");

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

async function compile(entry: string): Promise<Uint8Array> {
  // Imported here because loading the compiler takes a second that an up-to-date tree need not spend.
  const { main } = await import("assemblyscript/asc");
  const flags = [...readFileSync(entry, "utf8").matchAll(/^\/\/ asc: (.+)$/gm)].flatMap(([, line]) =>
    line.trim().split(/\s+/),
  );
  let bytes: Uint8Array | undefined;
  const { error, stderr } = await main(
    [relative(root, entry), "--baseDir", root, "--outFile", "module.wasm", ...commonFlags, ...flags],
    {
      writeFile(_name, contents) {
        if (typeof contents !== "string") bytes = contents;
      },
    },
  );
  if (error || !bytes) throw new Error(`${relative(root, entry)} does not compile:\n${stderr.toString()}`);
  return bytes;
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
for (const path of readdirSync(core, { recursive: true, encoding: "utf8" }).sort()) {
  if (basename(dirname(path)) === "assembly" && path.endsWith(".ts")) await build(join(core, path));
}
