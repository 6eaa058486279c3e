import { html } from "htl";
import { contourLevels } from "../../core/contours/levels.js";
import { cardIndexFile, intervalNames, intervals, type CardIndex } from "../../core/reports/gallery/cards.js";
import { notice, wholeStudyOffer, type Study } from "../common/index.js";
import { acmLegend } from "../maps/acm-figure.js";
import { checkbox, controlRow, labelled, select } from "../maps/controls.js";
import { mapLegend } from "../maps/map-figure.js";
import { labelsOf, titleWithOrigin, type SubjectRow } from "../subject/measures.js";
import { cardDrawings, cardFrame, cardHeight, cardLoader } from "./card.js";
import { levelsOf, selectSubjects, sortColumns } from "./selection.js";
import { virtualGrid } from "./virtual-grid.js";

const filterNames = {
  status: "Status",
  sex: "Sex",
  role: "Role",
  acm_type: "ACM type",
  quality: "Quality",
  marks: "Marks",
};

/** More lists than this would push the cards off the screen; the search reaches every covariate. */
const mostFilters = 8;

const legendWidth = 158;

type Field = HTMLInputElement | HTMLSelectElement;

function filterLists({ subjects, info }: Study): { column: string; name: string; list: HTMLSelectElement }[] {
  const columns = [...Object.entries(filterNames), ...info.covariates.map((name) => [name, name])];
  const lists = columns.flatMap(([column, name]) => {
    const levels = levelsOf(subjects, column).map(([value, count]): [string, string] => [
      value,
      `${value} (${count})`,
    ]);
    return levels.length > 0 ? [{ column, name, list: select([["", "any"], ...levels]) }] : [];
  });
  return lists.slice(0, mostFilters);
}

function legends({ scales }: CardIndex, hasAcms: boolean, shared: boolean): Node[] {
  const acm = hasAcms ? [acmLegend(legendWidth)] : [];
  if (scales.length === 0) return [];
  if (!shared)
    return [
      ...acm,
      html`<p class="map-readout">
        Each map has its own scale, red above zero and blue below. Its extremes are under it, in mV·ms.
      </p>`,
    ];
  const maps = intervals.map((interval) =>
    mapLegend(intervalNames[interval], contourLevels(scales[0].limits[interval]), {
      width: legendWidth,
      isCut: true,
    }),
  );
  const others =
    scales.length > 1
      ? [
          html`<p class="map-readout">
            A map whose points differ from those of most subjects has its own scale.
          </p>`,
        ]
      : [];
  return [...acm, ...maps, ...others];
}

/** The choices live in the address, so that a link or the Back button finds them again. */
function restoreFields(fields: Map<string, Field>): void {
  const query = new URLSearchParams(location.search);
  for (const [name, field] of fields) {
    const value = query.get(name);
    if (value === null) continue;
    if (field.type === "checkbox") (field as HTMLInputElement).checked = true;
    else field.value = value;
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
  }
}

function storeFields(fields: Map<string, Field>): void {
  const address = new URL(location.href);
  for (const [name, field] of fields) {
    const isSet = field.type === "checkbox" ? (field as HTMLInputElement).checked : field.value !== "";
    if (isSet) address.searchParams.set(name, field.value);
    else address.searchParams.delete(name);
  }
  history.replaceState(null, "", address);
}

/** A card for every subject, to search, filter and sort. Only the cards in view are fetched and drawn. */
export async function subjectGallery(study: Study): Promise<HTMLElement> {
  const { subjects, info } = study;
  if (!info.publishesSubjects) return notice("This site has no data of individual subjects.");
  const index = await study.load<CardIndex>(cardIndexFile);
  const loadCard = cardLoader(study, index);
  const hasAcms = subjects.some(({ acm_type: type }) => type !== undefined);

  const search = html`<input type="search" placeholder="id, reason or covariate" />` as HTMLInputElement;
  const sort = select([
    ["", "subject table"],
    ...sortColumns(subjects, info).map((column): [string, string] => [
      column,
      titleWithOrigin(labelsOf(info, column)),
    ]),
  ]);
  const descending = checkbox();
  const scale = select([
    ["", "shared"],
    ["own", "per map"],
  ]);
  const filters = filterLists(study);
  const fields = new Map<string, Field>([
    ...Object.entries({ search, sort, descending, scale }),
    ...filters.map(({ column, list }): [string, Field] => [`where.${column}`, list]),
  ]);
  const controls = controlRow(
    labelled("Search", search),
    labelled("Sort by", sort),
    labelled("Descending", descending),
    labelled("Scale", scale),
    ...filters.map(({ name, list }) => labelled(name, list)),
  );
  const count = html`<p class="map-readout" role="status"></p>`;
  const key = html`<div class="map-row"></div>`;

  const grid = virtualGrid<SubjectRow>({
    label: "Subjects' maps",
    leastCellWidth: 380,
    cellHeight: (width) => cardHeight(width, index),
    cell(subject, width) {
      const { element, body } = cardFrame(subject, sort.value, info);
      async function fill(): Promise<() => void> {
        const card = await loadCard(subject.id).catch(() => undefined);
        if (!card) return () => body.append("The maps could not be loaded. Reload the page.");
        return () => body.append(...cardDrawings(card, index, width, scale.value === ""));
      }
      return { element, fill: subject.status === "ok" ? fill : undefined };
    },
  });

  function update(scrollTop?: number): void {
    const shown = selectSubjects(subjects, info.covariates, {
      search: search.value,
      filters: filters.flatMap(({ column, list }): [string, string][] =>
        list.value ? [[column, list.value]] : [],
      ),
      sort: sort.value,
      descending: descending.checked,
    });
    const excluded = shown.filter(({ status }) => status === "excluded").length;
    count.textContent = `Showing ${shown.length} of ${subjects.length}${excluded > 0 ? `, ${excluded} of them excluded` : ""}.`;
    key.replaceChildren(...legends(index, hasAcms, scale.value === ""));
    grid.element.hidden = shown.length === 0;
    grid.show(shown, scrollTop);
  }
  controls.oninput = ({ target }) => {
    storeFields(fields);
    update(target === scale ? grid.element.scrollTop : 0);
  };
  grid.element.onclick = () => history.replaceState({ scrollTop: grid.element.scrollTop }, "");
  restoreFields(fields);
  update((history.state as { scrollTop?: number } | null)?.scrollTop);
  const offer = wholeStudyOffer(study, "Searching and sorting cover only the first subjects of the table.");
  return html`<div class="gallery">${offer}${controls}${key}${count}${grid.element}</div>`;
}
