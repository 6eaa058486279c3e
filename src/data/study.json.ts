// What every page knows of its study: the title, the settings, the measures, and the pages that it cannot fill.
import { dataLoader } from "../../loaders/site/data-loader.js";
import { siteFacts } from "../../loaders/site/site-facts.js";

export default dataLoader(import.meta.url, async ({ analyse, files }) =>
  JSON.stringify(siteFacts(await analyse(), files)),
);
