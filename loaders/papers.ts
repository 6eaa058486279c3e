import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";
import type { PrintedPapers } from "../src/core/reports/papers/printed.js";
import { packagePath } from "./package-paths.js";

const figure = z.string().regex(/^-?\d+(\.\d+)?$/);
const count = figure.transform(Number);
const twoCounts = z.tuple([count, count]);
const significant = z.stringbool();
const mean = z.strictObject({ mean: figure, sd: figure });
const comparison = z.strictObject({ groups: z.tuple([mean, mean]), significant });
const fit = z.strictObject({ intercept: figure, slope: figure, r: figure });
const paper = z.strictObject({
  authors: z.string(),
  title: z.string(),
  year: count.optional(),
  population: z.string(),
  ages: twoCounts,
});

const viRr = paper.extend({
  n: count,
  means: z.record(z.enum(["rr_ms", "heart_rate_bpm", "vi_min", "vi_mean"]), mean),
  lines: z.record(z.enum(["vi_min", "vi_mean"]), fit.extend({ significant })),
  exponential: fit,
});
const viAge = paper.extend({
  sizes: twoCounts,
  comparisons: z.record(z.enum(["vi_min", "alpha", "acceptable"]), comparison),
});
const acmSex = paper.extend({
  means: z.record(z.string(), mean),
  sizes: twoCounts,
  comparisons: z.record(z.string(), comparison),
  types: z.strictObject({ counts: z.tuple([z.array(count), z.array(count)]), significant }),
});

// The failsafe schema reads every value as text, which keeps the zeros of "5.00".
const read = (name: string): unknown =>
  parse(readFileSync(packagePath("data", "papers", `${name}.yaml`), "utf8"), { schema: "failsafe" });

/** The figures that the three papers print. */
export function readPrintedPapers(): PrintedPapers {
  return {
    viRr: viRr.parse(read("vi-rr")),
    viAge: viAge.parse(read("vi-age")),
    acmSex: acmSex.parse(read("acm-sex")),
  };
}
