import type { ListedTest } from "../../core/reports/explore/answer.js";
import { axisLabel } from "../../core/reports/explore/columns.js";
import type { Exploration } from "../../core/reports/explore/exploration.js";
import { formatNumber, formatPValue, tableRow } from "../../core/stats/index.js";
import { capitalise } from "../../core/text.js";
import { table } from "../common/index.js";

/** The groups' summaries or the counts; a trend has neither. */
export function descriptionTable({ shape, x, y }: Exploration): HTMLElement | undefined {
  const name = `${y.name} by ${x.name}`;
  const first = { key: "level", label: capitalise(x.label) };
  if (shape.kind === "trend") return undefined;
  if (shape.kind === "counts") {
    const [outcomes, groups] = shape.levels;
    const columns = [first, ...outcomes.map((label, index) => ({ key: String(index), label }))];
    const rows = groups.map((level, index) => ({ level, ...shape.counts[index] }));
    return table(rows, { columns, name, caption: `Subjects by ${x.label} and ${y.label}.` });
  }
  const numbers = { mean: "Mean", sd: "SD", median: "Median", q1: "Lower quartile", q3: "Upper quartile" };
  const columns = [
    first,
    "n",
    ...Object.entries(numbers).map(([key, label]) => ({
      key,
      label,
      format: (value: number) => formatNumber(value),
    })),
  ];
  const rows = shape.groups.map(({ level, summary }) => ({ level, n: 0, ...summary }));
  return table(rows, { columns, name, caption: `${capitalise(axisLabel(y))} by ${x.label}.` });
}

export function testTable(tests: readonly ListedTest[], title: string, name = title): HTMLElement {
  const rows = tests.map(({ question, result, holmP }) => ({
    ...tableRow(result),
    ...(result.ok && { estimate: `${result.estimand} ${formatNumber(result.estimate)}` }),
    ...(result.ok && result.effectSize?.name === result.estimand && { effectSize: undefined }),
    question: capitalise(question),
    p: result.ok ? result.p : undefined,
    holmP,
  }));
  const columns = [
    { key: "question", label: "Question" },
    { key: "method", label: "Method" },
    "n",
    { key: "estimate", label: "Estimate" },
    { key: "interval", label: "95% CI" },
    { key: "p", format: formatPValue },
    ...(tests.some(({ holmP }) => holmP !== undefined)
      ? [{ key: "holmP", label: "Holm p", format: formatPValue }]
      : []),
    { key: "effectSize", label: "Effect size" },
    { key: "notes", label: "Notes" },
  ];
  const caption = `Tests of ${title}. The first gives the answer, and the others check it.`;
  const element = table(rows, { columns, caption, name: `tests of ${name}` });
  element.classList.add("explore-tests");
  return element;
}
