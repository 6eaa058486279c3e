import { afterEach, expect, test, vi } from "vitest";
import { inLockstep } from "../../loaders/analysis/lockstep.js";

afterEach(() => vi.restoreAllMocks());

/** Runs works of so many steps, each of which moves a false clock on, and gives the order of steps and results. */
function orderOf(stepCounts, stepMs) {
  const order = [];
  vi.spyOn(performance, "now").mockImplementation(() => order.length * stepMs);
  function* work(count, at) {
    for (let step = 0; step < count; step++) {
      if (step > 0) yield;
      order.push(`${"abc"[at]}${step}`);
    }
    return "abc"[at];
  }
  for (const [at, result] of inLockstep(stepCounts.map(work))) order.push(`${at}=${result}`);
  return order.join(" ");
}

test("quick works take each step together, and each result comes as soon as it is there", () => {
  expect(orderOf([3, 1, 2], 0.1)).toBe("a0 b0 1=b c0 a1 c1 2=c a2 0=a");
});

test("a slow work gives its result before the next one takes a step", () => {
  expect(orderOf([3, 1, 2], 50)).toBe("a0 a1 a2 0=a b0 1=b c0 c1 2=c");
});
