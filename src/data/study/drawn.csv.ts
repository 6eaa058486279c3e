// The rows of subjects.csv that figures draw as dots: all of them, or in a large study a seeded sample.
import { dataLoader } from "../../../loaders/site/data-loader.js";
import { publishedRows, subjectsCsv } from "../../../loaders/site/site-facts.js";
import { drawnIds } from "../../core/reports/drawn.js";
import { shortened } from "../../core/reports/publish.js";

export default dataLoader(import.meta.url, async ({ analyse }) => {
  const analysis = await analyse();
  const rows = publishedRows(analysis);
  const drawn = drawnIds(rows, analysis.info.settings.seed);
  // The notes are the bulk of a row, and no figure draws them.
  const sample = rows.flatMap((row) => (drawn.has(row.id) ? { ...row, notes: undefined } : []));
  const toSevenDigits = (row: object): object =>
    Object.fromEntries(
      Object.entries(row).map(([column, cell]) => [column, Number.isInteger(cell) ? cell : shortened(cell)]),
    );
  return subjectsCsv(sample.map(toSevenDigits) as typeof rows, analysis.info);
});
