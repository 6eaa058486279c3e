/** What the site's frame needs to know of a study. */
export interface SiteFrame {
  title: string;
  synthetic: boolean;
  /** The study's added pages. */
  ownPages: { name: string; path: string }[];
}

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
      { name: "Review marks", path: "/review" },
      { name: "Methods", path: "/methods" },
    ],
  },
];

// The browser itself then refuses any request that leaves the site, whatever a page asks for.
const contentPolicy = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:";
const icon =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath d='M0 11h3l1.5-9 1.5 12 1-3h1q3-8 5 0h3' fill='none' stroke='%234269d0' stroke-width='1.5'/%3E%3C/svg%3E";

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const syntheticLabel = '<span class="synthetic-label">Synthetic data</span>';

/** A frame for pages that are rendered once and given to each study by `fillFrame`. */
export const blankFrame = { title: "REPOLAR_STUDY_TITLE", synthetic: true };

export function fillFrame(html: string, { title, synthetic }: Omit<SiteFrame, "ownPages">): string {
  return (synthetic ? html : html.replace(syntheticLabel, "")).replaceAll(blankFrame.title, () =>
    escapeHtml(title),
  );
}

/** Observable Framework's configuration for one study's site. */
export function siteConfig({ title, synthetic, ownPages }: SiteFrame): Record<string, unknown> {
  return {
    title,
    home: "Overview",
    root: "src",
    output: "dist",
    pages: ownPages.length > 0 ? [...sections, { name: "More", pages: ownPages }] : sections,
    style: "style.css",
    search: true,
    // Any static host can then serve the site, from any sub-path.
    preserveExtension: true,
    // The default links a web font.
    globalStylesheets: [],
    head: `<meta http-equiv="Content-Security-Policy" content="${contentPolicy}"><link rel="icon" href="${icon}">`,
    header: `${synthetic ? syntheticLabel : ""}<span class="study-title">${escapeHtml(title)}</span>`,
    footer: "Made with repolar, a research tool. It is not a diagnostic device.",
  };
}
