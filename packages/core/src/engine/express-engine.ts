import { dirname, resolve } from 'node:path';
import { describeValue, messageOf } from '../errors/describe.js';
import { markHandled, type Model } from '../model/model.js';
import { invalidOption, isRecord } from '../options/check-options.js';
import { isProduction } from '../options/environment.js';
import { EngineFiles } from './engine-files.js';
import { profilesOf } from './engine-profiles.js';
import { dataFor, settingsFor, type EngineSetup } from './express-data.js';
import { expressViewOf } from './express-view.js';
import type { TemplateEngine, TemplateFolder } from './template-engine.js';
import { templateFailure } from './template-failure.js';
import { refuseFragments, renderMethodOf, type TemplateJob } from './template-job.js';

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

  const run = async (job: TemplateJob, folder: TemplateFolder, files: EngineFiles): Promise<string> => {
    const { file } = job;
    if (job.blocks) refuseFragments(file);
    if (job.debug) for (const part of new Set([file, ...files.partsOf(file)])) job.debug.onFile(part);
    const readsUtf8 = options.encoding === undefined;
    if (readsUtf8) files.checkTemplate(file);
    const setup = { profile: profileOf(file), folder, options, settings: settingsFor(job, folder, options) };
    const text = await callEngine(render, job, setup).catch((error: unknown) => {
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
  const forFolder = (folder: TemplateFolder): TemplateEngine => {
    const files = new EngineFiles(foldersOf(folder, options), folder.reload);
    return { render: renderMethodOf((job) => run(job, folder, files)) };
  };
  // Used directly, without being told its folder, the engine takes each file's own.
  const renderAlone = (job: TemplateJob): Promise<string> => {
    const folder = { root: dirname(job.file), reload: !isProduction() };
    return run(job, folder, new EngineFiles(foldersOf(folder, options), folder.reload));
  };
  return { render: renderMethodOf(renderAlone), forFolder };
}

function callEngine(render: ExpressRenderFunction, job: TemplateJob, setup: EngineSetup): Promise<string> {
  return new Promise((succeed, fail) => {
    // With `async: true`, EJS passes a promise for the text.
    const done = (error: unknown, text?: string): void =>
      error ? fail(templateFailure(error, job.file)) : succeed(text as string);
    const view = expressViewOf(job.file, setup.folder.root, setup.settings.views);
    const rest = setup.profile.takesOptionsApart ? [ejsOptions(setup), done] : [done];
    const returned: unknown = Reflect.apply(render, view, [job.file, dataFor(job, setup), ...rest]);
    Promise.resolve(returned).catch(fail);
  });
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
