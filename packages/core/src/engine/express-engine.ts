import { dirname } from 'node:path';
import { describeValue } from '../errors/describe.js';
import { checkUtf8 } from '../files/read-template.js';
import { assignModel, type Model } from '../model/model.js';
import { invalidOption } from '../options/check-options.js';
import { isProduction } from '../options/environment.js';
import type { TemplateEngine, TemplateFolder } from './template-engine.js';
import { templateFailure } from './template-failure.js';

/** The function that Express's `app.engine()` takes. */
export type ExpressRenderFunction = (
  file: string,
  options: Model,
  callback: (error: unknown, rendered?: string) => void,
) => unknown;

/** These engines take their options and their data in one object. Several of the options run code or read files. */
const ENGINE_OPTIONS = [
  ...['settings', 'cache', 'filename', '_locals', '__proto__'], // Express
  ...['async', 'client', 'compileDebug', 'context', 'debug', 'delimiter', 'rmWhitespace', 'scope', 'strict', '_with'], // EJS 3
  ...['basedir', 'doctype', 'filterAliases', 'filterOptions', 'filters', 'globals', 'includeSources'], // Pug
  ...['inlineRuntimeFunctions', 'plugins', 'pretty', 'self', 'templateName'],
  ...['encoding', 'helpers', 'layout', 'layoutsDir', 'partials', 'runtimeOptions'], // hbs, express-handlebars
];

/**
 * Makes a {@link TemplateEngine} of an Express view engine. A model key that EJS, Pug or Handlebars would read as an
 * option is held back; templates find it, like every other key, under `model`.
 *
 * @param options The engine's own options, such as `{ layout: 'main' }`.
 * @example
 * new TemplateViewResolver({ engine: expressEngine(pug.renderFile), suffix: '.pug' });
 */
export function expressEngine(render: ExpressRenderFunction, options: Model = {}): TemplateEngine {
  if (typeof render !== 'function') {
    throw invalidOption(`expressEngine takes a function (file, options, callback), not ${describeValue(render)}.`);
  }
  const run = (file: string, model: Model, { root, reload }: TemplateFolder): Promise<string> =>
    new Promise<string>((resolve, reject) => {
      const data = assignModel({ model }, model);
      for (const key of ENGINE_OPTIONS) delete data[key];
      const settings = { views: root, 'view cache': !reload, ...(options.settings as Model | undefined) };
      assignModel(data, { cache: !reload, basedir: root, ...options, settings });
      const returned = render(file, data, (error, text) =>
        error ? reject(templateFailure(error, file)) : resolve(text as string),
      );
      Promise.resolve(returned).catch(reject);
    }).then(
      (text) => (typeof text === 'string' && text.startsWith('\ufeff') ? text.slice(1) : text),
      (error: unknown) => Promise.reject(templateFailure(error, file)),
    );
  return {
    render: (file, model) => run(file, model, { root: dirname(file), reload: !isProduction() }),
    forFolder(folder) {
      const checked = new Set<string>();
      return {
        render(file, model) {
          if (options.encoding === undefined && !checked.has(file)) checkUtf8(file);
          if (!folder.reload) checked.add(file);
          return run(file, model, folder);
        },
      };
    },
  };
}
