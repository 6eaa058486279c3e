import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe } from "vitest";

const sharedFolder = new URL("../../../shared/", import.meta.url);
const hasShared = existsSync(sharedFolder);

/** The path of a file in the folder of public recordings and reference values beside the checkout. */
export function sharedPath(path) {
  return fileURLToPath(new URL(path, sharedFolder));
}

/** A suite that reads `../shared`. Without that folder it skips with a notice, except in CI. */
export function describeWithShared(name, suite) {
  if (hasShared) return describe(name, suite);
  if (process.env.CI) throw new Error(`"${name}" needs ../shared, and CI must not skip it.`);
  console.warn(`Skipping "${name}": there is no ../shared beside this checkout.`);
  return describe.skip(name, (test) => test("needs ../shared", () => undefined));
}
