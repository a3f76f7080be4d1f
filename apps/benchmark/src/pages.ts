import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { SERVICE_MODEL } from './service-model.js';

const distOf = (name: string): string =>
  join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), 'dist');

/** Each page, as the README names it. */
export const PAGES = {
  list: 'A product list',
  form: 'A form of GOV.UK components',
  dashboard: 'A dashboard of NHS.UK components',
  service: "A 380 KB form with a service's own macros and filters",
  tiny: 'One line, which is all overhead',
};
export const FOLDER = join(import.meta.dirname, 'pages');
export const VIEWS = join(FOLDER, 'views');
export const SEARCH_PATHS = [distOf('govuk-frontend'), distOf('nhsuk-frontend')];

/** A page's model, with the rows of `list` repeated `times` times. */
export function loadModel(page: string, times = 1): Record<string, unknown> {
  if (page === 'service') return SERVICE_MODEL;
  const model = JSON.parse(readFileSync(join(FOLDER, 'model.json'), 'utf8')) as { items: unknown[] };
  return { ...model, items: Array.from({ length: times }, () => model.items).flat() };
}

/** The names of the inputs of the page `fields`. */
export function fieldNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `field${index}`);
}
