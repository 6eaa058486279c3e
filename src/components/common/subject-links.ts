import { subjectUrl } from "./text.js";

/** Plot writes its links as xlink:href. */
const subjectLinks = "a[*|href*='subject.html?id=']";

type PointedPlot = Element & { value?: { id?: string; href?: string } | null };

/** Lets a click on a plot's tooltip, which may be far from a small dot, open the subject that it names. */
export function followTooltips(body: HTMLElement): void {
  const links = body.querySelectorAll<SVGAElement>(`svg ${subjectLinks}`);
  body.classList.toggle("crowded", links.length > 1000);
  for (const link of links) {
    const id = new URL(link.href.baseVal).searchParams.get("id");
    link.setAttribute("aria-label", `Subject ${id}`);
    // Hundreds of stops would trap a keyboard. The gallery lists the same subjects.
    link.setAttribute("tabindex", "-1");
  }
  function addressAt(target: EventTarget | null): string | undefined {
    const svg = (target as Element).closest("svg");
    // A plot with a legend keeps its value on the figure round it.
    const { id, href } = ((svg?.closest("figure[class^=plot-]") ?? svg) as PointedPlot | null)?.value ?? {};
    return href ?? (id !== undefined && svg?.querySelector(subjectLinks) ? subjectUrl(id) : undefined);
  }
  body.addEventListener(
    "pointermove",
    ({ target }) => (body.style.cursor = addressAt(target) ? "pointer" : ""),
  );
  body.addEventListener("click", (event) => {
    const isOnLink = (event.target as Element).closest("a") !== null;
    // A finger must be able to raise a tooltip without leaving the page.
    const address = event.pointerType === "touch" || isOnLink ? undefined : addressAt(event.target);
    if (address) location.assign(address);
  });
}
