import { expect, test } from "vitest";
import { timeLeft } from "../../cli/progress.js";

test("the time left never has 60 or more minutes", () => {
  const seconds = [7, 239, 3590, 5290, Infinity];
  expect(seconds.map(timeLeft)).toEqual(["7 s", "4 min", "1 h 0 min", "1 h 28 min", "some time"]);
});
