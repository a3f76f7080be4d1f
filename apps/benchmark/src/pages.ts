import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const distOf = (name: string): string =>
  join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), 'dist');

export const PAGES = ['tiny', 'list', 'form', 'dashboard'] as const;
export const VIEWS = join(import.meta.dirname, 'pages/views');
export const SEARCH_PATHS = [distOf('govuk-frontend'), distOf('nhsuk-frontend')];

/** The pages' model, with its rows repeated `times` times. */
export function loadModel(times = 1): object {
  const model = JSON.parse(readFileSync(join(import.meta.dirname, 'pages/model.json'), 'utf8')) as { items: unknown[] };
  return { ...model, items: Array.from({ length: times }, () => model.items).flat() };
}
