import { formatNumber } from "../../core/stats/format.js";

type Attributes = Record<string, string | number | undefined>;
type Child = Node | string | false | undefined | Child[];

/** An SVG element. Unlike a template it parses no markup, which matters when a gallery scrolls. */
export function draw<Name extends keyof SVGElementTagNameMap>(
  name: Name,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Name] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(key, String(value));
  }
  const append = (child: Child): void => {
    if (Array.isArray(child)) child.forEach(append);
    else if (child) element.append(child);
  };
  append(children);
  return element;
}

export function label(x: number, y: number, text: string, attributes: Attributes = {}): SVGTextElement {
  return draw("text", { x, y, ...attributes }, text);
}

/** Singles out a point. Its pale edge shows on any colour. */
export function pointMark(cx: number, cy: number, r = 2.4): SVGElement {
  return draw("circle", { class: "map-marked", cx, cy, r, fill: "#000", stroke: "#fff", "stroke-width": 1 });
}

/** A labelled image that shrinks to fit its container. */
export function image(
  width: number,
  height: number,
  description: string,
  ...children: Child[]
): SVGSVGElement {
  const viewBox = `0 0 ${width} ${height}`;
  const attributes = { class: "map-drawing", width, height, viewBox, role: "img", "aria-label": description };
  return draw("svg", attributes, children);
}

/** The pointer's position in the drawing's own coordinates. */
export function pointerIn(drawing: SVGGraphicsElement, event: MouseEvent): DOMPoint {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM()?.inverse());
}

/** Three significant digits, with rounding error shown as the zero that it stands for. */
export const formatValue = (value: number): string => formatNumber(Math.abs(value) < 1e-9 ? 0 : value);

export const formatSigned = (value: number): string => `${value >= 1e-9 ? "+" : ""}${formatValue(value)}`;

/** A round number, such as a contour's level, without trailing zeros. */
export const formatLevel = (value: number): string => String(Number(value.toPrecision(6))).replace(/^-/, "−");
