/** A Markdown cell as HTML, with a slot for each `${…}` and each block of TeX. */
import { parseExpressionAt } from "acorn";
import MarkdownIt from "markdown-it";
import { syntax } from "./compile.js";
import { splitFences } from "./page-text.js";

const markdown = new MarkdownIt({ html: true, linkify: true });

/** The element with `data-slot="N"` shows the value of the Nth expression. */
export function renderMarkdown(source: string): { html: string; expressions: string[] } {
  const expressions: string[] = [];
  const slot = (expression: string): string =>
    `<span data-slot="${expressions.push(expression) - 1}"></span>`;

  function withSlots(text: string): string {
    // An escaped character and a code span are passed over whole.
    const marks = /\\.|(`+)(?:(?!\n\s*\n)[^])*?(?<!`)\1(?!`)|\$\{/g;
    let [done, end] = ["", 0];
    for (let mark; (mark = marks.exec(text));) {
      if (mark[0] !== "${") continue;
      const rest = text.slice(marks.lastIndex);
      const length = parseExpressionAt(rest, 0, syntax).end;
      const closing = /^\s*\}/.exec(rest.slice(length));
      if (!closing) throw new SyntaxError(`A } is missing after “\${${rest.slice(0, length)}”.`);
      done += text.slice(end, mark.index) + slot(rest.slice(0, length));
      end = marks.lastIndex += length + closing[0].length;
    }
    return done + text.slice(end);
  }

  const parts = splitFences(source).map((part) => {
    if (typeof part === "string") return withSlots(part);
    return part.info === "tex"
      ? `\n${slot(`tex.block\`${part.content.replaceAll("`", "\\`")}\``)}\n\n`
      : part.text;
  });
  return { html: markdown.render(parts.join("")), expressions };
}
