import { join } from 'node:path';
import { afterAll, beforeAll } from '@jest/globals';
import { ModelAndView } from 'nest-view-resolution';

export const IMMUTABLE = 'public, max-age=31536000, immutable';

/** A page that prints the URL of the asset that its query names. */
export const PAGE = { 'page.njk': '{{ asset(name) }}' };

/** Runs the tests of a `describe` block under this `NODE_ENV`. */
export function inMode(mode) {
  let before;
  beforeAll(() => {
    before = process.env.NODE_ENV;
    process.env.NODE_ENV = mode;
  });
  afterAll(() => void (process.env.NODE_ENV = before));
}

/**
 * The set-up of an application with `public` as its assets, and `/page` rendering `page.njk` with the query as its model.
 * `assetsIn` gives more of the option `assets` for the application's folder, and `more` holds other module options.
 */
export function withAssets(files, assetsIn = (_root) => ({}), more = {}) {
  return {
    files: { ...PAGE, ...files },
    routes: { '/page': (request) => new ModelAndView('page', { ...request.query }) },
    options: (root) => ({ assets: { root: join(root, 'public'), ...assetsIn(root) }, ...more }),
  };
}
