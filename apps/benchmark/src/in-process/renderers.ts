import { join } from 'node:path';
import { FOLDER, loadModel, SEARCH_PATHS, VIEWS } from '../pages.js';
import { FILTERS } from '../service-model.js';

export type Render = () => string;

/** What Nunjucks' filter of this name does, for the engines that have none. */
function truncate(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, text.lastIndexOf(' ', length))}...`;
}

/** The engines that can render a page, each with its caches on. */
export const RENDERERS = {
  async stock(page: string): Promise<Render> {
    const { default: nunjucks } = await import('nunjucks');
    const env = new nunjucks.Environment(new nunjucks.FileSystemLoader([VIEWS, ...SEARCH_PATHS]));
    for (const [name, filter] of Object.entries(FILTERS)) env.addFilter(name, filter);
    const model = loadModel(page);
    return () => env.render(`${page}.njk`, model);
  },

  async library(page: string): Promise<Render> {
    const { nunjucksEngine } = await import('nest-view-resolution');
    const unbound = nunjucksEngine({ searchPaths: SEARCH_PATHS, filters: FILTERS });
    const engine = unbound.forFolder?.({ root: VIEWS, reload: false }) ?? unbound;
    const [file, model] = [join(VIEWS, `${page}.njk`), loadModel(page)];
    return () => engine.render(file, model) as string;
  },

  async Eta(page: string): Promise<Render> {
    const { Eta } = await import('eta');
    const eta = new Eta({ views: join(FOLDER, 'eta'), cache: true, autoTrim: false });
    const model = { ...loadModel(page), truncate };
    return () => eta.render(`./${page}`, model);
  },

  async Pug(page: string): Promise<Render> {
    const { default: pug } = await import('pug');
    const model = { ...loadModel(page), truncate };
    let template: ((model: object) => string) | undefined;
    return () => (template ??= pug.compileFile(join(FOLDER, `pug/${page}.pug`), { compileDebug: false }))(model);
  },
};

export type RendererName = keyof typeof RENDERERS;
