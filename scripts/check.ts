/** Runs tsc, ESLint and Prettier side by side, since each uses one core. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { dependencyFolder } from "../loaders/cache/fingerprint.js";

const checks = [
  ["typescript", "bin/tsc"],
  ["eslint", "bin/eslint.js", "."],
  ["prettier", "bin/prettier.cjs", "--check", "."],
];

await Promise.all(
  checks.map(async ([name, command, ...parameters]) => {
    const child = spawn(process.execPath, [join(dependencyFolder(name), command), ...parameters], {
      stdio: "inherit",
    });
    const [code] = await once(child, "close");
    if (code !== 0) process.exitCode = 1;
  }),
);
