/** Runs tsc, ESLint and Prettier side by side, since each uses one core. With --tests, the tests run beside them. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { dependencyFolder } from "../loaders/cache/fingerprint.js";

async function run(name: string, command: string, ...parameters: string[]): Promise<void> {
  const child = spawn(process.execPath, [join(dependencyFolder(name), command), ...parameters], {
    stdio: "inherit",
  });
  const [code] = await once(child, "close");
  if (code === 0) return;
  process.exitCode = 1;
  // The tests' long output would hide a check that failed early.
  process.once("exit", () => console.error(`${name} failed; its messages are above.`));
}

const checks = [
  run("typescript", "bin/tsc"),
  run("eslint", "bin/eslint.js", "."),
  run("prettier", "bin/prettier.cjs", "--check", "."),
];
if (process.argv.includes("--tests")) {
  await import("./install-chromium.js");
  await run("vitest", "vitest.mjs", "run");
}
await Promise.all(checks);
