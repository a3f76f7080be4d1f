import { readFileSync } from 'node:fs';
import { shortMessage, shortPath } from './as-json.js';
import type { Problem, Report } from './report.js';

const CODES = { error: 91, warning: 93, file: 96, number: 93, dim: 90, gutter: 7 };
type Paint = (style: keyof typeof CODES, text: string | number) => string;

const MAX_LISTED = 5;
const MAX_WIDTH = 120;

/** The report as `tsc --pretty` would lay it out. */
export function asText(report: Report, hasColors: boolean): string {
  const paint: Paint = (style, text) => (hasColors ? `\x1b[${CODES[style]}m${text}\x1b[0m` : String(text));
  const { problems, typeErrors, unchecked } = report;
  const notes = unchecked.slice(0, MAX_LISTED).map(({ file, reason }) => `${shortPath(file)} - not checked: ${reason}`);
  if (unchecked.length > MAX_LISTED) notes.push(`${unchecked.length - MAX_LISTED} more, which --json lists.`);
  const paragraphs = [
    ...[...typeErrors.slice(0, MAX_LISTED), ...problems].map((problem) => describe(problem, paint)),
    notes.map((note) => paint('dim', note)).join('\n'),
    typeErrors.length > 0
      ? `The project has ${count(typeErrors.length, 'TypeScript error')}, which tsc lists. A broken type hides mistakes in templates, so this check is incomplete.`
      : '',
    summaryOf(report),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}

function describe(problem: Problem, paint: Paint): string {
  const { file, line, column, severity, message, renderedBy = [] } = problem;
  const place = `${paint('file', shortPath(file))}:${paint('number', line)}:${paint('number', column)}`;
  const lines = [`${place} - ${paint(severity, severity)}: ${printable(shortMessage(message))}`];
  const sites = [
    ...new Set(
      renderedBy.map((site) => [site.label, `${shortPath(site.file)}:${site.line}`].filter(Boolean).join(', ')),
    ),
  ];
  if (sites[0])
    lines.push(paint('dim', `  rendered by ${sites[0]}${sites.length > 1 ? `, and ${sites.length - 1} more` : ''}`));
  return [...lines, ...excerptOf(problem, paint)].join('\n');
}

function excerptOf({ file, line, column, length, severity }: Problem, paint: Paint): string[] {
  const whole = linesOf(file)[line - 1]?.replaceAll('\t', ' ').trimEnd();
  if (!whole) return [];
  // Of a long line, the part around the fault shows.
  const start = whole.length > MAX_WIDTH ? Math.max(0, column - 1 - MAX_WIDTH / 2) : 0;
  const [before, after] = [start > 0 ? '…' : '', start + MAX_WIDTH < whole.length ? '…' : ''];
  const shown = before + printable(whole.slice(start, start + MAX_WIDTH)) + after;
  const offset = before.length + column - 1 - start;
  const mark = '~'.repeat(Math.max(1, Math.min(length ?? Infinity, shown.length - offset)));
  const gutter = ' '.repeat(String(line).length);
  return [
    '',
    `${paint('gutter', line)} ${shown}`,
    `${paint('gutter', gutter)} ${' '.repeat(offset)}${paint(severity, mark)}`,
  ];
}

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8')
      .replace(/^\uFEFF/, '')
      .split('\n');
  } catch {
    return [];
  }
}

/** A file's control characters must not reach the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '\uFFFD');
}

function summaryOf({ problems, templates, reads }: Report): string {
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  const warnings = problems.length - errors;
  const found = `Found ${count(errors, 'error')}${warnings > 0 ? ` and ${count(warnings, 'warning')}` : ''}.`;
  const tally = (key: 'checked' | 'unchecked'): string =>
    `${count(templates[key], 'template')} and ${count(reads[key], 'read')}`;
  return `${found} Checked ${tally('checked')}; could not check ${tally('unchecked')}.`;
}

function count(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}
