import { dirname, resolve } from 'node:path';
import { describeValue, messageOf } from '../base/describe.js';
import { LookupCache } from '../files/lookup-cache.js';
import type { Awaitable } from '../base/awaitable.js';
import { markHandled, type Model } from '../base/model.js';
import { invalidOption } from '../base/check-options.js';
import { isRecord } from '../base/objects.js';
import { isProduction } from '../base/environment.js';
import { EngineFiles } from './engine-files.js';
import { profilesOf } from './engine-profiles.js';
import { dataFor, settingsFor, type EngineSetup } from './express-data.js';
import { expressViewOf, type ExpressView } from './express-view.js';
import type { TemplateEngine, TemplateFolder } from './template-engine.js';
import { templateFailure } from './template-failure.js';
import { refuseFragments, renderMethodOf, runJob, type TemplateJob } from './template-job.js';

/** The function that Express's `app.engine()` takes. */
export type ExpressRenderFunction = (
  file: string,
  options: Model,
  callback: (error: unknown, rendered?: string) => void,
) => unknown;

/**
 * Makes a {@link TemplateEngine} of an Express view engine, for Express and Fastify alike. The engine is called as
 * Express calls it, except that a model cannot set its options: a key that it would read as one is held back with a
 * warning. Templates find that key, like every other, under `model`.
 *
 * @param render Such as `ejs.renderFile`, `pug.renderFile`, `hbs.__express` or `new Liquid().express()`.
 * @param options The engine's own options, such as `{ delimiter: '?' }`.
 * @throws `INVALID_OPTION` if `render` is no function, or `options` no object.
 * @example
 * ```ts
 * new TemplateViewResolver({ engine: expressEngine(pug.renderFile), suffix: '.pug' });
 * ```
 */
export function expressEngine(render: ExpressRenderFunction, options: Model = {}): TemplateEngine {
  if (typeof render !== 'function') {
    throw invalidOption(`expressEngine takes a function (file, options, callback), not ${describeValue(render)}.`);
  }
  if (!isRecord(options)) {
    throw invalidOption(`expressEngine takes the engine's options as an object, not ${describeValue(options)}.`);
  }
  for (const { value } of Object.values(Object.getOwnPropertyDescriptors(options))) markHandled(value);
  const profileOf = profilesOf(render);
  const readsUtf8 = options.encoding === undefined;

  const forFolder = (folder: TemplateFolder): TemplateEngine => {
    const files = new EngineFiles(foldersOf(folder, options), folder.reload);

    const run = async (job: TemplateJob): Promise<string> => {
      const { file } = job;
      if (job.blocks) refuseFragments(file);
      if (job.debug) for (const part of new Set([file, ...files.partsOf(file)])) job.debug.onFile(part);
      if (readsUtf8) files.checkTemplate(file);
      const setup = { profile: profileOf(file), folder, options, settings: settingsFor(job, folder, options) };
      const view = expressViewOf(file, folder.root, setup.settings.views);
      const text = await callEngine(render, view, argumentsFor(job, setup)).catch((error: unknown) => {
        if (readsUtf8) files.checkParts(file, messageOf(error));
        throw templateFailure(error, file);
      });
      if (typeof text !== 'string') return text; // The caller reports it.
      if (readsUtf8) files.checkParts(file, text);
      const page = files.withoutMarks(file, text);
      const warning = files.warningFor(file, page);
      if (warning) job.log?.warnOnce(warning);
      return page;
    };
    return { render: renderMethodOf(run) };
  };

  // When a user calls `render` without `forFolder`, each file's own folder is taken as the root.
  const byFolder = new LookupCache<string, TemplateEngine>();
  const renderAlone = (job: TemplateJob): Awaitable<string> => {
    const folder = { root: dirname(job.file), reload: !isProduction() };
    if (folder.reload) return runJob(forFolder(folder), job);
    const engine = byFolder.get(folder.root) ?? forFolder(folder);
    byFolder.set(folder.root, engine);
    return runJob(engine, job);
  };
  return { render: renderMethodOf(renderAlone), forFolder };
}

function callEngine(render: ExpressRenderFunction, view: ExpressView, given: readonly Model[]): Promise<string> {
  return new Promise((succeed, fail) => {
    const done = (error: unknown, text?: string): void => {
      // With `async: true`, EJS passes a promise for the text. After an error or an earlier call, nothing awaits it.
      markHandled(text);
      if (error) fail(templateFailure(error, view.path));
      else succeed(text as string);
    };
    const returned: unknown = Reflect.apply(render, view, [view.path, ...given, done]);
    // A function that takes no callback returns its text instead. Waiting for a callback would hang the request.
    Promise.resolve(returned).then((text) => render.length === 2 && typeof text === 'string' && succeed(text), fail);
  });
}

function argumentsFor(job: TemplateJob, setup: EngineSetup): Model[] {
  const data = dataFor(job, setup);
  return setup.profile.takesOptionsApart ? [data, ejsOptions(setup)] : [data];
}

function ejsOptions({ settings, options }: EngineSetup): Model {
  const viewOptions = settings['view options'] as Model | undefined;
  return { views: [settings.views].flat(), cache: settings['view cache'], ...viewOptions, ...options };
}

/** The resolver's folder, and those in which the engine's options let it look for parts. */
function foldersOf({ root }: TemplateFolder, options: Model): string[] {
  const named = [root, options.root, options.views, options.basedir, (options.settings as Model | undefined)?.views];
  return [...new Set(named.flat().flatMap((folder) => (typeof folder === 'string' ? resolve(folder) : [])))];
}
