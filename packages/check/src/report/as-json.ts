import { relative, sep } from 'node:path';
import type { Report } from './report.js';

/** A path as reports show it: from the working directory, with forward slashes. */
export function shortPath(file: string): string {
  return relative('.', file).replaceAll(sep, '/');
}

/** A message with the absolute paths in it made relative. */
export function shortMessage(message: string): string {
  return message.replaceAll(process.cwd() + sep, '');
}

/** The report on one line, for `--json`. */
export function asJson({ problems, typeErrors, unchecked }: Report): string {
  return JSON.stringify({
    problems: [...typeErrors, ...problems].map(({ file, line, column, severity, message }) => ({
      file: shortPath(file),
      line,
      column,
      severity,
      message: shortMessage(message),
    })),
    unchecked: unchecked.map(({ file, reason }) => ({ file: shortPath(file), reason })),
  });
}
