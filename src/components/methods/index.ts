import { html } from "htl";
import type { Provenance } from "../../core/cohort/provenance.js";
import type { OverviewReport } from "../../core/reports/shapes.js";
import { downloadButton } from "../common/download.js";
import type { Study } from "../common/study-rows.js";
import { table } from "../common/table.js";
import { paragraphsOf, type Draft } from "./paragraphs.js";

/** A methods section for a paper, with its references and the data's credit, from the settings that were used. */
export async function methodsText(study: Study): Promise<HTMLElement> {
  const [overview, provenance] = await Promise.all([
    study.report<OverviewReport>("overview"),
    study.load<Provenance>("provenance"),
  ]);
  const references: string[] = [];
  const cite: Draft["cite"] = (...cited) =>
    `[${cited.map((text) => references.indexOf(text) + 1 || references.push(text)).join(", ")}]`;
  const paragraphs = paragraphsOf({ info: study.info, overview, version: provenance.versions.repolar, cite });
  if (study.info.credit) paragraphs.push(`Data: ${study.info.credit}`);
  const plain = [...paragraphs, references.map((text, index) => `[${index + 1}] ${text}`).join("\n")].join(
    "\n\n",
  );
  return html`<div>
    ${paragraphs.map((text) => html`<p>${text}</p>`)}
    <ol class="small">
      ${references.map((text) => html`<li>${text}</li>`)}
    </ol>
    ${downloadButton("methods", "txt", () => new Blob([plain], { type: "text/plain" }))}
  </div>`;
}

function flatten(value: unknown, key: string): { item: string; value: string }[] {
  if (value === undefined) return [];
  if (typeof value !== "object" || Array.isArray(value)) {
    return [{ item: key, value: typeof value === "string" ? value : JSON.stringify(value) }];
  }
  return Object.entries(value as object).flatMap(([name, item]) =>
    flatten(item, key ? `${key}.${name}` : name),
  );
}

/** The settings, the hashes of the inputs and the versions behind the results. */
export async function provenanceTables(study: Study): Promise<HTMLElement> {
  const { settings, inputs, versions } = await study.load<Provenance>("provenance");
  const format = (text: string): Node => html`<code style="overflow-wrap: anywhere">${text}</code>`;
  const listing = (rows: object[], label: string, caption: string): HTMLElement =>
    table(rows, {
      columns: [
        { key: "item", label },
        { key: "value", label: "Value", format },
      ],
      caption,
      name: `${label}s`.toLowerCase(),
    });
  const { repolar, node, code_sha256: code } = versions;
  return html`<div>
    ${[
      listing(flatten(settings, ""), "Setting", "The settings used, defaults included."),
      listing(
        inputs.map(({ role, sha256 }) => ({ item: role, value: sha256 })),
        "Input",
        "SHA-256 hashes of the inputs.",
      ),
      listing(
        flatten({ repolar, "SHA-256 of its code": code, "Node.js": node }, ""),
        "Version",
        "The software.",
      ),
    ]}
  </div>`;
}
