/** Installs a browser for the page tests if there is none: Debian's where that is allowed, otherwise Playwright's. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { dependencyFolder } from "../loaders/cache/fingerprint.js";
import { findChromium } from "./chromium.js";

function run(command: string, ...parameters: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, parameters, { stdio: "inherit", env }).status === 0;
}

if (!findChromium() && process.getuid?.() === 0 && run("apt-get", "update", "-qq")) {
  run(
    "apt-get",
    "install",
    "-y",
    "-qq",
    "--no-install-recommends",
    "chromium-headless-shell",
    "fonts-liberation",
    "fonts-dejavu-core",
  );
}
if (!findChromium())
  run(process.execPath, join(dependencyFolder("playwright-core"), "cli.js"), "install", "chromium");
if (!findChromium()) {
  console.error(
    "The page tests need Chromium or Chrome. Install one, and put it on the PATH or name it in CHROMIUM_PATH.",
  );
  process.exit(1);
}
