import { html } from "htl";
import { downloadButton } from "./download.js";
import { notebookButton } from "./figure-code.js";
import { pngBlob, standaloneSvg, svgBlob } from "./standalone-svg.js";
import { followTooltips } from "./subject-links.js";

export interface FigureOptions {
  caption?: string | Node;
  /** The name of the downloaded file. Default "figure". */
  name?: string;
  /** Whether the figure is synthetic even in a study of real people. Default false. */
  synthetic?: boolean;
}

export const isSyntheticSite = (): boolean => document.querySelector(".synthetic-label") !== null;

/** A numbered figure with its caption, which downloads as SVG and PNG together with its legend. */
export function figure(
  content: Node | Node[],
  { caption = "", name = "figure", synthetic = false }: FigureOptions = {},
): HTMLElement {
  const body = html`<div class="figure-body">${content}</div>`;
  // Plot labels its groups of marks, which is valid only inside an image.
  for (const plot of body.querySelectorAll("svg[class^=plot-]:not([role])")) {
    plot.setAttribute("role", plot.querySelector("a, [tabindex]") ? "group" : "img");
    if (!plot.hasAttribute("aria-label")) {
      plot.setAttribute("aria-label", (typeof caption === "string" ? caption : caption.textContent) || name);
    }
  }
  followTooltips(body);
  const draw = (): SVGElement =>
    standaloneSvg(body, synthetic || isSyntheticSite() ? "Synthetic data" : undefined);
  const buttons = [
    downloadButton(name, "svg", () => svgBlob(draw())),
    downloadButton(name, "png", () => pngBlob(draw())),
    notebookButton(name),
  ];
  return html`<figure class="figure">
    ${body}
    <figcaption>${caption} <span style="white-space: nowrap">${buttons}</span></figcaption>
  </figure>`;
}
