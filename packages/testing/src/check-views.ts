import { VIEW_RUNTIME, type ViewProblem, type ViewRuntime } from '#core';

/**
 * Finds what is sure to fail in an application's Nunjucks templates, without a request: bad syntax, and a literal
 * template, imported macro, filter, test or route that does not exist. It initializes the application if need be.
 *
 * @param app A Nest application, or a compiled testing module.
 * @returns The problems, by file and line. It is empty when there are none.
 * @example
 * ```ts
 * expect(await checkViews(app)).toEqual([]);
 * ```
 */
export async function checkViews(app: {
  init(): Promise<unknown>;
  get(token: symbol, options: { strict: false }): unknown;
}): Promise<ViewProblem[]> {
  // The resolvers exist only after `init`. Without them, nothing would be checked.
  await app.init();
  return (app.get(VIEW_RUNTIME, { strict: false }) as ViewRuntime).checkViews();
}
