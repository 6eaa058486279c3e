/**
 * The Observable Framework project. `npm run dev` and `npm run build` show the study in REPOLAR_STUDY, or else the
 * demo. `repolar preview` and `repolar build` load this same file.
 */
import { importCompiled } from "./loaders/compiled.js";

const { foldCode, studyProject }: typeof import("./cli/site-project.js") =
  await importCompiled("site-project");

const sections = [
  {
    name: "Studies",
    pages: [
      { name: "VI and RR", path: "/vi-rr" },
      { name: "VI and age", path: "/vi-age" },
      { name: "ACM and sex", path: "/acm-sex" },
      { name: "Papers and this cohort", path: "/papers" },
      { name: "V-index", path: "/v-index" },
      { name: "Simulated tissue", path: "/simulation" },
    ],
  },
  {
    name: "Data",
    pages: [
      { name: "Gallery", path: "/gallery" },
      { name: "Explore", path: "/explore" },
      { name: "Repeatability", path: "/repeatability" },
      { name: "Notebook", path: "/notebook" },
      { name: "Review marks", path: "/review" },
      { name: "Methods", path: "/methods" },
    ],
  },
];

/** Pages that no section lists, such as a study's own, come under "More". */
function menuOf(pages: { name: string; path: string }[]): typeof sections {
  const listed = sections.flatMap((section) => section.pages.map(({ path }) => path));
  const others = pages.filter(({ path }) => !listed.includes(path));
  return others.length > 0 ? [...sections, { name: "More", pages: others }] : sections;
}

// The browser itself then refuses any request that leaves the site, whatever a page asks for.
const contentPolicy = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:";
const icon =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath d='M0 11h3l1.5-9 1.5 12 1-3h1q3-8 5 0h3' fill='none' stroke='%234269d0' stroke-width='1.5'/%3E%3C/svg%3E";

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const syntheticLabel = '<span class="synthetic-label">Synthetic data</span>';
const codeSwitch = `<label class="code-switch"><input type="checkbox" autocomplete="off" onchange="for (const code of document.querySelectorAll('details.code')) code.open = this.checked"> Show code</label>`;

// `studyProject` runs the data loaders, and adds `root`, which is src/ with the study's pages laid over it, and `output`.
export default await studyProject(({ title, synthetic, pages }) => ({
  title,
  home: "Overview",
  pages: menuOf(pages),
  style: "style.css",
  search: true,
  // Any static host can then serve the site, from any sub-path.
  preserveExtension: true,
  // The default links a web font.
  globalStylesheets: [],
  markdownIt: foldCode,
  head: `<meta http-equiv="Content-Security-Policy" content="${contentPolicy}"><link rel="icon" href="${icon}">`,
  header: `${synthetic ? syntheticLabel : ""}<span class="study-title">${escapeHtml(title)}</span>${codeSwitch}`,
  footer: "Made with repolar, a research tool. It is not a diagnostic device.",
}));
