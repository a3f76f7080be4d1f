import { markup, type Markup } from './markup.js';

/** A comment or a tag of Nunjucks, Handlebars, Liquid or EJS. One that is left open runs to the end of the line. */
const TAG = /(\{#.*?(?:#\}|$)|\{\{.*?(?:\}\}|$)|\{%.*?(?:%\}|$)|<%.*?(?:%>|$))/;
const STRING = /("[^"]*"|'[^']*')/;

interface Token {
  readonly text: string;
  readonly kind?: 'tag' | 'string' | 'comment';
}

/** One line of a template in colour, with the word at `faultIndex` underlined. */
export function highlight(line: string, faultIndex?: number): Markup {
  const from = faultIndex ?? line.length;
  const to = from + (/^[\w$]+/.exec(line.slice(from))?.[0].length ?? 1);
  let offset = 0;
  const pieces = tokensOf(line).map(({ text, kind }) => {
    const [start, end] = [Math.max(from - offset, 0), Math.max(to - offset, 0)];
    offset += text.length;
    const marked = text.slice(start, end);
    const content = marked ? markup`${text.slice(0, start)}<mark>${marked}</mark>${text.slice(end)}` : text;
    return kind && text ? markup`<span class="${kind}">${content}</span>` : content;
  });
  return markup`${pieces}`;
}

function tokensOf(line: string): Token[] {
  // Splitting on a group leaves the matches at the odd indexes.
  return line.split(TAG).flatMap((text, index): Token[] => {
    if (index % 2 === 0) return [{ text }];
    if (text.startsWith('{#')) return [{ text, kind: 'comment' }];
    return text.split(STRING).map((piece, at) => ({ text: piece, kind: at % 2 === 0 ? 'tag' : 'string' }));
  });
}
