import { SafeString, stockFilters, type Callable } from '../internals.js';
import { escapeHtml, isPlainSafeString } from './escape.js';
import { stripTags } from './strip-tags.js';

/** A fast version of a string filter. It gives `undefined` to leave unusual arguments to Nunjucks' own filter. */
type FastPath = (text: string, first: unknown, second: unknown) => string | undefined;

/** The filters of an environment, with the slow built-in ones replaced. A user's filter of the same name stays. */
export function tuneFilters(filters: Record<string, Callable>): Record<string, Callable> {
  const tuned = { ...filters };
  for (const [name, filter] of Object.entries(TUNED)) if (filters[name] === stockFilters[name]) tuned[name] = filter;
  return tuned;
}

/** Whether `filter` is Nunjucks' own of that name, or its replacement here. */
export function isBuiltInFilter(name: string, filter: Callable | undefined): boolean {
  return Object.hasOwn(stockFilters, name) && (filter === stockFilters[name] || filter === TUNED[name]);
}

const INDENTS = Array.from({ length: 13 }, (_, width) => ' '.repeat(width));
const stockLength = stock('length');

const escape: Callable = (value) =>
  typeof value === 'string' ? new SafeString(escapeHtml(value)) : stock('escape')(value);

const TUNED: Record<string, Callable> = {
  escape,
  e: escape,
  length(value) {
    if (typeof value === 'string' || Array.isArray(value)) return value.length;
    if (value === undefined) return 0;
    return value instanceof SafeString ? value.length : stockLength(value);
  },
  // Nunjucks' regular expressions for `trim` and `striptags` take quadratic time on a long run of spaces or of "<a".
  trim: keepingSafeness('trim', (text) => text.trim()),
  striptags: keepingSafeness('striptags', (text, keepLines) => stripTags(text, Boolean(keepLines))),
  indent: keepingSafeness('indent', (text, width = 4, indentFirst) => {
    if (text === '' || typeof width !== 'number' || !Number.isInteger(width) || width <= 0) return undefined;
    const spaces = INDENTS[width] ?? ' '.repeat(width);
    let indented = indentFirst ? spaces : '';
    let copied = 0;
    for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', copied)) {
      indented += text.slice(copied, (copied = end + 1)) + spaces;
    }
    return indented + text.slice(copied);
  }),
};

function keepingSafeness(name: string, fastPath: FastPath): Callable {
  const original = stock(name);
  return (value, first, second) => {
    const isSafe = isPlainSafeString(value);
    const text = isSafe ? value.val : value;
    const result = typeof text === 'string' ? fastPath(text, first, second) : undefined;
    if (result === undefined) return original(value, first, second);
    return isSafe ? new SafeString(result) : result;
  };
}

function stock(name: string): Callable {
  return stockFilters[name] as Callable;
}
