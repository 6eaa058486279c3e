import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { openRecording } from "../../loaders/formats/index.js";
import { folderWith } from "../support/cli.js";

export const fixturePath = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const fixture = (name) => readFileSync(fixturePath(name));

/** Writes files into a new folder, and returns the path of the first. */
export function written(files) {
  return join(folderWith(files), Object.keys(files)[0]);
}

/** A fixture's bytes with some text replaced, which must be there. */
export function edited(name, from, to) {
  const text = fixture(name).toString("latin1");
  expect(text).toMatch(from);
  return Buffer.from(text.replace(from, to), "latin1");
}

/** An opened recording with all its samples, by lead name. */
export function readAll(path, options = {}) {
  const file = openRecording(path, options);
  const { leads } = file.read(0, file.sampleCount);
  return { ...file, leads: Object.fromEntries(leads.map(({ name, samplesMv }) => [name, samplesMv])) };
}

/** The formula of write-fixtures.py. */
export const fixtureLeadMv = (lead) =>
  Array.from({ length: 60 }, (_, i) => (((37 * i + 101 * lead) % 401) - 200) / 1000);

export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const wrong = expected.findIndex(
    (x, i) => !(Math.abs(actual[i] - x) <= tolerance || Object.is(actual[i], x)),
  );
  expect(wrong, `sample ${wrong} is ${actual[wrong]}, not ${expected[wrong]}`).toBe(-1);
}
