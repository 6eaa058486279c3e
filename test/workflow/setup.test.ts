import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { nodeVersionFault } from "../../loaders/node-version.js";
import { checkout, folderWith } from "../support/cli.js";

test("the versions of Node that are let through are those of engines", () => {
  const { engines } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  expect(engines.node).toBe("^20.19 || >=22.2");
  const versions = ["18.20.0", "20.18.3", "20.19.0", "21.7.3", "22.1.0", "22.2.0", "24.0.0"];
  expect(versions.filter((version) => !nodeVersionFault(version))).toEqual(["20.19.0", "22.2.0", "24.0.0"]);
});

test("on another Node the command says so, without a stack", () => {
  const pretend = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"21.7.3"})';
  const { status, stderr } = spawnSync(process.execPath, [
    "--import",
    pretend,
    join(checkout, "cli/repolar.js"),
  ]);
  expect([status, String(stderr)]).toEqual([
    1,
    expect.stringMatching(/^repolar does not run on Node 21\.7\.3\..*\n$/),
  ]);
});

test.skipIf(process.platform === "win32")(
  "slurm.sh takes a command of several words, or a path with spaces",
  () => {
    // This sbatch runs the job at once.
    const folder = folderWith({
      sbatch:
        '#!/bin/bash\nwhile [[ $1 != /dev/stdin ]]; do shift; done\nshift\nbash -c "$(cat)" job "$@" >> log\necho 1',
      "my tools/run": '#!/bin/bash\nprintf "[%s]" "$@"',
    });
    for (const name of ["sbatch", "my tools/run"]) chmodSync(join(folder, name), 0o755);
    for (const REPOLAR of ["printf [%s]", join(folder, "my tools/run")]) {
      const env = { ...process.env, REPOLAR, PATH: folder + delimiter + process.env.PATH };
      execFileSync("bash", [join(checkout, "examples/slurm.sh"), "2", "analyze", "my study"], {
        cwd: folder,
        env,
      });
    }
    expect(readFileSync(join(folder, "log"), "utf8")).toBe(
      "[analyze][my study][--threads][1][--merge][2]".repeat(4),
    );
  },
);
