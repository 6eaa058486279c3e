import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const packageRoot = fileURLToPath(new URL("..", import.meta.url));

/** The path of a file that ships with repolar. */
export function packagePath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}

/** The file names of the built-in pages. */
export function builtInPages(): string[] {
  return readdirSync(packagePath("src")).filter((name) => name.endsWith(".md"));
}

export const packageVersion = (
  JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }
).version;
