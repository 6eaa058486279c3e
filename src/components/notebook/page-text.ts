/** A notebook is a Framework page: Markdown, with each JavaScript cell in a fenced block. */

export interface Cell {
  kind: "js" | "md";
  source: string;
}

export interface PageText {
  /** With its two lines of dashes. It is kept as it is. */
  frontMatter?: string;
  cells: Cell[];
}

export interface Fence {
  /** The words after the opening marks. */
  info: string;
  content: string;
  text: string;
}

/** A text as stretches of Markdown and fenced blocks. A block that is never closed runs to the end. */
export function splitFences(text: string): (string | Fence)[] {
  const parts: (string | Fence)[] = [];
  const lines = text.split(/(?<=\n)/);
  let prose = "";
  for (let at = 0; at < lines.length; at++) {
    const [, marks, info] = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})(.*)/.exec(lines[at]) ?? [];
    if (!marks) {
      prose += lines[at];
      continue;
    }
    const closing = new RegExp(`^ {0,3}${marks}${marks[0]}*[ \\t]*\\n?$`);
    let end = at + 1;
    while (end < lines.length && !closing.test(lines[end])) end++;
    const content = lines.slice(at + 1, end).join("");
    parts.push(prose, { info: info.trim(), content, text: lines.slice(at, end + 1).join("") });
    [prose, at] = ["", end];
  }
  return [...parts, prose];
}

const trimLines = (text: string): string => text.replace(/^\s*\n/, "").trimEnd();

export function parsePage(file: string): PageText {
  const text = file.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const frontMatter = /^---\n(.*?\n)??---(?=\n|$)/s.exec(text)?.[0];
  const cells: Cell[] = [];
  for (const part of splitFences(text.slice(frontMatter?.length))) {
    const last = cells.at(-1);
    const source = typeof part === "string" ? part : part.text;
    if (typeof part !== "string" && /^js(\s|$)/.test(part.info) && !/\srun=["']?false/.test(part.info))
      cells.push({ kind: "js", source: part.content });
    else if (last?.kind === "md") last.source += source;
    else cells.push({ kind: "md", source });
  }
  const trimmed = cells.map(({ kind, source }) => ({ kind, source: trimLines(source) }));
  return { frontMatter, cells: trimmed.filter(({ source }) => source) };
}

function cellText({ kind, source }: Cell): string {
  if (kind === "md") return trimLines(source);
  const longest = Math.max(2, ...(source.match(/^ {0,3}`+/gm) ?? []).map((marks) => marks.trim().length));
  const marks = "`".repeat(longest + 1);
  return `${marks}js fold\n${trimLines(source)}\n${marks}`;
}

export function writePage({ frontMatter, cells }: PageText): string {
  const parts = [frontMatter ?? [], cells.filter(({ source }) => source.trim()).map(cellText)].flat();
  return `${parts.join("\n\n")}\n`;
}

export function titleOf({ cells }: PageText): string {
  const headings = cells.map(({ kind, source }) => kind === "md" && /^# +(.+)/m.exec(source)?.[1]);
  return headings.find(Boolean) || "Untitled notebook";
}
