// A row for each subject whom the reports take in, with the columns of results.csv. A private site has no rows.
import { dataLoader } from "../../../loaders/site/data-loader.js";
import { publishedRows, subjectsCsv } from "../../../loaders/site/site-facts.js";

export default dataLoader(import.meta.url, async ({ analyse }) => {
  const analysis = await analyse();
  return subjectsCsv(publishedRows(analysis), analysis.info);
});
