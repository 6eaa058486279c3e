import { html } from "htl";

/** Hands a file to the reader. */
export function saveFile(name: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const fileNameOf = (name: string, extension: string): string =>
  `${name.replace(/[^\p{L}\p{N}_]+/gu, "-").slice(0, 60)}.${extension}`;

/** A button that makes a file only when it is asked for. */
export function downloadButton(name: string, extension: string, make: () => Blob | Promise<Blob>): Element {
  const onclick = async (): Promise<void> => saveFile(fileNameOf(name, extension), await make());
  const format = extension.toUpperCase();
  return html`<button
    type="button"
    class="download"
    aria-label=${`Download ${name} as ${format}`}
    onclick=${onclick}
  >
    ${format}
  </button>`;
}
