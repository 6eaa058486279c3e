import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import * as distributions from "../../src/core/stats/distributions.js";
import * as stats from "../../src/core/stats/index.js";
import { describeWithShared, sharedPath } from "../support/shared.js";

// The fixtures come from `Rscript test/stats/reference.R`.
const readFixture = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8"));
const tolerance = 1e-6;
const functions = { ...stats, ...distributions };

function resolve(argument, sampleNamed) {
  if (typeof argument === "string" && argument.startsWith("@")) return sampleNamed(argument.slice(1));
  if (Array.isArray(argument)) return argument.map((item) => resolve(item, sampleNamed));
  if (typeof argument !== "object" || argument === null) return argument;
  return Object.fromEntries(Object.entries(argument).map(([key, item]) => [key, resolve(item, sampleNamed)]));
}

/** "coefficients.p" gives the p of every coefficient, and "." the result itself. */
function fieldAt(result, path) {
  const step = (value, key) =>
    Array.isArray(value) && !(key in value) ? value.map((item) => item[key]) : value?.[key];
  return path.split(".").filter(Boolean).reduce(step, result);
}

function disagreements({ call, args, expected }, sampleNamed) {
  const result = functions[call](...resolve(args, sampleNamed));
  return Object.entries(expected).flatMap(([path, value]) => {
    const [wanted, found] = [[value].flat(2), [fieldAt(result, path)].flat(2)];
    // A p-value is held to the relative tolerance however small it is; other values may be zero.
    const floor = /(^|\.)p$|^\.$/.test(path) ? 1e-300 : 1e-7;
    const agrees = (number, index) =>
      typeof number === "number"
        ? Math.abs(found[index] - number) <= tolerance * Math.abs(number) + floor
        : (found[index] ?? null) === number;
    if (wanted.length === found.length && wanted.every(agrees)) return [];
    return [`${call}(${JSON.stringify(args)}) ${path}: ${found} but R gives ${wanted}`];
  });
}

function testEachFunction(cases, sampleNamed) {
  test.each([...new Set(cases.map(({ call }) => call))])("%s agrees with R", (name) => {
    const own = cases.filter(({ call }) => call === name);
    expect(own.flatMap((item) => disagreements(item, sampleNamed))).toEqual([]);
  });
}

describe("on drawn samples", () => {
  const { samples, cases } = readFixture("drawn.json");
  testEachFunction(cases, (name) => samples[name]);
});

describeWithShared("on the ECGRDVQ clinical table", () => {
  let rows;
  testEachFunction(readFixture("ecgrdvq.json").cases, (name) => {
    rows ??= parse(readFileSync(sharedPath("data/ecgrdvq/SCR-002.Clinical.Data.csv")), { columns: true });
    if (name === "male") return rows.map((row) => Number(row.SEX === "M"));
    const [column, group] = name.split("/");
    const chosen = rows.filter((row) => !group || row.EXTRT === group || row.SEX === group);
    return Float64Array.from(chosen, (row) => Number(row[column]));
  });
});
