import { afterEach, expect, test, vi } from "vitest";
import { inLockstep } from "../../loaders/analysis/lockstep.js";

afterEach(() => vi.restoreAllMocks());

/** Runs works of so many steps, each of which moves a false clock on, and gives the order of their steps. */
function orderOf(stepCounts, stepMs) {
  const order = [];
  vi.spyOn(performance, "now").mockImplementation(() => order.length * stepMs);
  function* work(count, at) {
    for (let step = 0; step < count; step++) {
      if (step > 0) yield;
      order.push(`${"abc"[at]}${step}`);
    }
    return at;
  }
  expect(inLockstep(stepCounts.map(work))).toEqual([0, 1, 2]);
  return order.join(" ");
}

test("quick works take each step together, and keep their order whenever they end", () => {
  expect(orderOf([3, 1, 2], 0.1)).toBe("a0 b0 c0 a1 c1 a2");
});

test("a work that is slow to load is finished before the next is loaded", () => {
  expect(orderOf([3, 1, 2], 50)).toBe("a0 a1 a2 b0 c0 c1");
});
