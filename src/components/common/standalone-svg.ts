const svgNamespace = "http://www.w3.org/2000/svg";
const marginPx = 12;

/** Styles that a drawing takes from the page, and that a file on its own must therefore carry. */
const carriedStyles = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "stroke-dasharray",
  "stop-color",
  "opacity",
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
  "text-anchor",
  "paint-order",
  "visibility",
];

function create(name: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS(svgNamespace, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

/** Drawing programs know neither CSS variables nor the color() notation that mixed colours compute to. */
function portable(value: string): string {
  const mixed = /^color\(srgb ([^ ]+) ([^ ]+) ([^ )]+)(?: \/ ([^)]+))?\)$/.exec(value);
  if (!mixed) return value;
  const channels = mixed.slice(1, 4).map((channel) => Math.round(Number(channel) * 255));
  return mixed[4] ? `rgba(${channels.join()},${mixed[4]})` : `rgb(${channels.join()})`;
}

function inlineStyles(source: Element, copy: Element, inherited?: CSSStyleDeclaration): void {
  const style = getComputedStyle(source);
  for (const name of ["style", "class"]) copy.removeAttribute(name);
  for (const name of carriedStyles) {
    const value = style.getPropertyValue(name);
    const inherits = name !== "opacity" && name !== "stop-color";
    if (inherits ? value !== inherited?.getPropertyValue(name) : value !== "1" && value !== "rgb(0, 0, 0)") {
      copy.setAttribute(name, portable(value));
    } else copy.removeAttribute(name);
  }
  if (style.display === "none" && inherited) copy.setAttribute("display", "none");
  [...source.children].forEach((child, index) => inlineStyles(child, copy.children[index], style));
}

function place(box: DOMRect, origin: DOMRect): Record<string, number> {
  return { x: box.left - origin.left, y: box.top - origin.top, width: box.width, height: box.height };
}

function copyDrawing(source: SVGSVGElement, origin: DOMRect): SVGElement {
  const copy = source.cloneNode(true) as SVGSVGElement;
  inlineStyles(source, copy);
  for (const sheet of copy.querySelectorAll("style")) sheet.remove();
  for (const [name, value] of Object.entries(place(source.getBoundingClientRect(), origin))) {
    copy.setAttribute(name, String(value));
  }
  copy.setAttribute("overflow", "visible");
  return copy;
}

/** HTML text, such as a legend's labels, word by word so that it wraps as it does on the page. */
function copyText(node: Text, parent: Element, origin: DOMRect): SVGElement[] {
  const style = getComputedStyle(parent);
  const range = document.createRange();
  return [...node.data.matchAll(/\S+/g)].map((word) => {
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    const { x, y, height } = place(range.getBoundingClientRect(), origin);
    const text = create("text", { x, y: y + 0.8 * height, fill: portable(style.color) });
    for (const name of carriedStyles.filter((name) => name.startsWith("font"))) {
      text.setAttribute(name, style.getPropertyValue(name));
    }
    text.textContent = word[0];
    return text;
  });
}

function copyContent(element: Element, origin: DOMRect): SVGElement[] {
  if (element.matches("form, button, input, select, style") || !element.checkVisibility()) {
    if (getComputedStyle(element).display !== "contents") return [];
  }
  if (element instanceof SVGSVGElement) return [copyDrawing(element, origin)];
  if (element instanceof HTMLCanvasElement) {
    return [
      create("image", { ...place(element.getBoundingClientRect(), origin), href: element.toDataURL() }),
    ];
  }
  return [...element.childNodes].flatMap((child) => {
    if (child instanceof Text) return copyText(child, element, origin);
    return child instanceof Element ? copyContent(child, origin) : [];
  });
}

/** One self-contained SVG of all that an element shows: its drawings, legends and labels, as laid out. */
export function standaloneSvg(element: Element, stamp?: string): SVGElement {
  const origin = element.getBoundingClientRect();
  const contentHeight = origin.height + (stamp ? 18 : 0);
  const width = Math.ceil(Math.max(origin.width, element.scrollWidth) + 2 * marginPx);
  const height = Math.ceil(contentHeight + 2 * marginPx);
  const page = getComputedStyle(document.documentElement);
  const svg = create("svg", { width, height, viewBox: `${-marginPx} ${-marginPx} ${width} ${height}` });
  svg.append(
    create("rect", { x: -marginPx, y: -marginPx, width, height, fill: portable(page.backgroundColor) }),
  );
  svg.append(...copyContent(element, origin));
  if (stamp) {
    const font = { "font-family": "sans-serif", "font-size": 11, fill: portable(page.color) };
    svg.appendChild(create("text", { y: contentHeight, ...font })).textContent = stamp;
  }
  return svg;
}

export function svgBlob(svg: SVGElement): Blob {
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/** Three pixels to one make about 300 dots an inch at the size on the page. */
export async function pngBlob(svg: SVGElement, scale = 3): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svgBlob(svg));
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * scale, image.height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}
