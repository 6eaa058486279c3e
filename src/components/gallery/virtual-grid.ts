import { html } from "htl";
import { onWidth } from "../maps/controls.js";

export interface VirtualGridOptions<Item> {
  label: string;
  leastCellWidth: number;
  cellHeight(cellWidth: number): number;
  /** Makes a cell at once. Its costly part, if any, is `fill`, which runs only if the cell stays in view. */
  cell(item: Item, cellWidth: number): { element: HTMLElement; fill?(): Promise<() => void> };
}

export interface VirtualGrid<Item> {
  element: HTMLElement;
  show(items: Item[], scrollTop?: number): void;
}

const gap = 8;
const spareRows = 2;

/** Half a frame, which leaves the browser the other half. */
const drawingBudgetMs = 8;

/** After a jump of the scroll bar, data is fetched only once the bar has rested this long. */
const restMs = 80;

/** A scrolling grid that holds elements only for the rows in view, however many items it has. */
export function virtualGrid<Item>({
  label,
  leastCellWidth,
  cellHeight,
  cell,
}: VirtualGridOptions<Item>): VirtualGrid<Item> {
  const list = html`<div role="list"></div>`;
  const element = html`<div class="gallery-scroller" role="region" tabindex="0" aria-label=${label}>
    ${list}
  </div>`;
  const cells = new Map<number, { element: HTMLElement; fill?(): Promise<() => void> }>();
  const drawings: { owner: HTMLElement; draw(): void }[] = [];
  let items: Item[] = [];
  let size = { columns: 0, width: 0, pitch: 0 };
  let wantedTop: number | undefined;
  let restTimer: ReturnType<typeof setTimeout> | undefined;

  function drawSome(): void {
    const end = performance.now() + drawingBudgetMs;
    while (drawings.length > 0 && performance.now() < end) {
      const next = drawings.shift();
      if (next?.owner.isConnected) next.draw();
    }
    if (drawings.length > 0) requestAnimationFrame(drawSome);
  }

  function fillCells(): void {
    for (const entry of cells.values()) {
      void entry.fill?.().then((draw) => {
        if (drawings.push({ owner: entry.element, draw }) === 1) requestAnimationFrame(drawSome);
      });
      entry.fill = undefined;
    }
  }

  function addCell(index: number): void {
    const { columns, width, pitch } = size;
    const entry = cell(items[index], width);
    const { style } = entry.element;
    style.cssText = `left:${(index % columns) * (width + gap)}px;top:${Math.floor(index / columns) * pitch}px;width:${width}px;height:${pitch - gap}px`;
    entry.element.role = "listitem";
    entry.element.ariaPosInSet = String(index + 1);
    entry.element.ariaSetSize = String(items.length);
    // The order in the document is the order of the Tab key.
    const next = Math.min(...[...cells.keys()].filter((other) => other > index));
    list.insertBefore(entry.element, cells.get(next)?.element ?? null);
    cells.set(index, entry);
  }

  function update(): void {
    const { columns, pitch } = size;
    const from = Math.max(0, Math.floor(element.scrollTop / pitch) - spareRows) * columns;
    const to = Math.min(
      items.length,
      (Math.ceil((element.scrollTop + element.clientHeight) / pitch) + spareRows) * columns,
    );
    const hadCells = cells.size > 0;
    for (const [index, entry] of cells) {
      if (index >= from && index < to) continue;
      if (entry.element.contains(document.activeElement)) element.focus({ preventScroll: true });
      entry.element.remove();
      cells.delete(index);
    }
    const hasJumped = hadCells && cells.size === 0;
    for (let index = from; index < to; index++) if (!cells.has(index)) addCell(index);
    clearTimeout(restTimer);
    if (hasJumped) restTimer = setTimeout(fillCells, restMs);
    else fillCells();
  }

  function layOut(): void {
    if (size.columns === 0) return;
    cells.clear();
    list.replaceChildren();
    list.style.height = `${Math.ceil(items.length / size.columns) * size.pitch}px`;
    if (wantedTop !== undefined) element.scrollTop = wantedTop;
    wantedTop = undefined;
    update();
  }

  onWidth(element, (available) => {
    const firstInView = size.columns && Math.floor(element.scrollTop / size.pitch) * size.columns;
    const columns = Math.max(1, Math.floor((available + gap) / (leastCellWidth + gap)));
    const width = Math.floor((available + gap) / columns) - gap;
    size = { columns, width, pitch: cellHeight(width) + gap };
    wantedTop ??= Math.floor(firstInView / columns) * size.pitch;
    layOut();
  });
  element.addEventListener("scroll", update, { passive: true });

  function show(shown: Item[], scrollTop = 0): void {
    items = shown;
    wantedTop = scrollTop;
    layOut();
  }
  return { element, show };
}
