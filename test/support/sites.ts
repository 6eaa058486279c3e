import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, inject } from "vitest";
import { launchBrowser } from "../../scripts/chromium.js";
import { serveFolder } from "../../scripts/static-host.js";
import { openPage } from "./browser.js";
import { folderWith, repolar } from "./cli.js";
import { rhythmCohort } from "./rhythm-cohort.js";
import { sharedPath } from "./shared.js";
import { trialCohort } from "./trial-cohort.js";

const studies = {
  demo: "demo",
  rhythm: () => folderWith(rhythmCohort()),
  trial: () => folderWith(trialCohort()),
  "ptb-xl": sharedPath("data/ptb-xl"),
  "ptb-xl-all": sharedPath("data/ptb-xl/all.yaml"),
  ptb: sharedPath("data/ptb"),
  torso: sharedPath("data/torso"),
};

/** The folder of a study's site. Whichever test file asks first builds it, and the others wait. */
export async function builtSite(name) {
  const folder = join(inject("scratch"), `site-${name}`);
  const outcome = `${folder}.outcome`;
  if (mkdirSync(`${folder}.claim`, { recursive: true })) {
    const study = typeof studies[name] === "function" ? studies[name]() : studies[name];
    const { code, stderr } = await repolar(["build", study, "--out", folder]);
    writeFileSync(outcome, code === 0 ? "" : stderr);
  }
  while (!existsSync(outcome)) await sleep(100);
  if (!existsSync(folder))
    throw new Error(`The site ${name} did not build:\n${readFileSync(outcome, "utf8")}`);
  return folder;
}

/**
 * Call once in a test file. The function that it returns opens a page, as `openPage` does, of a study named above,
 * of a site's folder, or under an address: `await visit("demo", "gallery.html")`.
 */
export function useSites() {
  const hosts = new Map();
  let browser;
  afterAll(async () => {
    await (await browser)?.close();
    for (const host of hosts.values()) host.close();
  });
  return async function visit(site, path = "", options = {}) {
    if (!site.startsWith("http") && !hosts.has(site)) {
      hosts.set(site, await serveFolder(site in studies ? await builtSite(site) : site));
    }
    return openPage(await (browser ??= launchBrowser()), (hosts.get(site)?.url ?? site) + path, options);
  };
}
