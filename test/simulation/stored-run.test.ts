import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../loaders/package-paths.js";
import { loadSimulationRun } from "../../loaders/simulation/index.js";
import { planSimulation } from "../../loaders/simulation/plan.js";
import { createForwardModel } from "../../src/core/simulation/tissue/ecg/forward-model.js";
import { digestBeat, simulateBeat } from "../../src/core/simulation/tissue/experiment/beat.js";
import { planBeats } from "../../src/core/simulation/tissue/experiment/cases.js";
import {
  judgeConclusions,
  largestEquationError,
  paperTable,
} from "../../src/core/simulation/tissue/experiment/conclusions.js";
import { createSolver } from "../../src/core/simulation/tissue/slab/solver.js";
import { createTissue } from "../../src/core/simulation/tissue/slab/tissue.js";
import { activationBoost } from "../../src/core/simulation/tissue/slab/velocity.js";
import { folderWith } from "../support/cli.js";
import { useSites } from "../support/sites.js";

const run = await loadSimulationRun();

describe("the stored run", () => {
  test("is what its parameter file asks for", () => {
    const plan = planSimulation(
      { parameters: join(packagePath("data", "simulation"), "run.yaml") },
      () => {},
    );
    const named = ({ parameters, seed }) => ({ parameters, seed });
    expect([run, ...run.comparisons].map(named)).toEqual([plan.main, ...plan.comparisons]);
  });

  // If the solver's results change on purpose, store a new run and raise checkpointFormat.
  test("has the first beat that the solver gives today, to the last bit", () => {
    const { parameters, seed } = run;
    const options = {
      seed,
      leadWeights: createForwardModel(parameters).leadWeights,
      activationBoost: activationBoost(parameters),
    };
    const tissue = createTissue(parameters, options);
    const [plan] = planBeats(parameters, "3", seed);
    expect(digestBeat(simulateBeat(tissue, createSolver(tissue), plan))).toEqual(run.firstBeats["3"][0]);
  });

  test("gives V from equation 4 within 5% in all 96 leads and cases", () => {
    expect(run.leads.filter((lead) => lead.v_theory_ms > 0)).toHaveLength(96);
    expect(largestEquationError(run.leads)).toBeLessThan(0.05);
  });
});

test("a folder without a whole run of this format is refused", async () => {
  await expect(loadSimulationRun(folderWith())).rejects.toThrow("has no run.json");
  await expect(loadSimulationRun(folderWith({ "run.json": '{"format": 1' }))).rejects.toThrow(
    "not a complete run",
  );
  await expect(loadSimulationRun(folderWith({ "run.json": '{"format": 99}' }))).rejects.toThrow(
    "Upgrade repolar",
  );
});

describe("the rules for the paper's conclusions", () => {
  const verdicts = (change) =>
    judgeConclusions(paperTable.map((row) => ({ ...row, ...change(row) }))).map(({ verdict }) => verdict);

  test("all hold on the paper's own table", () => {
    expect(verdicts(() => ({}))).toEqual(Array(6).fill("holds"));
  });

  test("see when a varying rate does no harm, when one strategy fails, and when a value is absent", () => {
    expect(verdicts((row) => ({ v_theory_ms: row.s_theta_ms }))[1]).toBe("does not hold");
    expect(verdicts((row) => row.strategy === "B" && { v_theory_ms: 30 })[0]).toBe("holds in part");
    expect(verdicts((row) => row.case === "3*" && { v_theory_ms: undefined })[3]).toBe("cannot be judged");
  });
});

describe("the page", () => {
  const visit = useSites();

  test("shows the run beside the paper, and simulates a beat in a worker", async () => {
    const { page, problems, settled } = await visit("demo", "simulation.html");
    const firstRow = await page.locator(".simulation-results tbody tr").first().textContent();
    expect(firstRow.replace(/\s+/g, " ")).toContain(`${run.table[0].v_theory_ms.toFixed(1)} (11.1)`);
    await page.getByRole("button", { name: "Simulate a beat" }).click();
    await settled();
    expect(await page.locator(".simulation-live [role=status]").innerText()).toMatch(
      /^3,171 nodes.* fired at 5\d\.\d ms/,
    );
    const picture = () => page.locator(".simulation-live .chart image").getAttribute("href");
    const early = await picture();
    await page.getByRole("spinbutton", { name: "Time (ms)" }).fill("330");
    expect(await picture()).not.toBe(early);
    expect(await problems()).toEqual([]);
  });
});
