import { extname } from 'node:path';
import { quote } from '../base/describe.js';
import { assignModel, type Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';
import { assignHelpers } from './assign-helpers.js';
import type { EngineProfile } from './engine-profiles.js';
import type { TemplateFolder } from './template-engine.js';
import type { TemplateJob } from './template-job.js';

/** Handlebars compiles and runs a string that it finds under this name among its `@` variables. */
const PARTIAL_BLOCK = 'partial-block';

/**
 * Express's settings as an engine expects them. The resolver's folder overrides the application's settings, and the
 * engine's own `settings` option overrides both.
 */
export function settingsFor(job: TemplateJob, { root, reload }: TemplateFolder, options: Model): Model {
  return {
    env: process.env.NODE_ENV ?? 'development',
    'view engine': extname(job.file).slice(1),
    ...job.express?.().settings,
    views: root,
    'view cache': !reload,
    ...(options.settings as Model | undefined),
  };
}

/** How one engine is set up for one folder. */
export interface EngineSetup {
  /** Which keys the engine reads as options. */
  readonly profile: EngineProfile;
  /** The resolver's folder. */
  readonly folder: TemplateFolder;
  /** The options given to `expressEngine`. */
  readonly options: Model;
  /** From {@link settingsFor}. */
  readonly settings: Model;
}

/**
 * The one object in which an Express view engine takes both a template's values and its own options. The options come
 * from the set-up alone. A value under the name of an option is left out, and stays readable under `model`.
 */
export function dataFor(job: TemplateJob, { profile, folder, options, settings }: EngineSetup): Model {
  const { optionKeys } = profile;
  const model = job.defaults ? assignModel(assignModel({}, job.defaults), job.model) : job.model;
  const fromExpress: Model = { settings, cache: !folder.reload, basedir: folder.root, _locals: localsFor(job) };
  // Not a spread: on Node 20, each key added to a spread object costs it a new hidden class.
  const data = assignModel(assignHelpers(Object.assign({}, fromExpress, { model }), job.helpers), model);

  for (const key of [...optionKeys, ...Object.keys(options)]) {
    if (Object.hasOwn(model, key)) warnOfLostKey(key, job);
    delete data[key];
    if (Object.hasOwn(fromExpress, key)) data[key] = fromExpress[key];
  }
  delete data['__proto__'];
  // express-handlebars makes `@` variables of `data`, which is too common a name to hold back as a rule.
  if (optionKeys.includes('runtimeOptions') && isRecord(data.data) && PARTIAL_BLOCK in data.data) {
    warnOfLostKey('data', job);
    delete data.data;
  }

  assignModel(data, options);
  if ('settings' in options) data.settings = settings;
  if (job.withoutEngineLayout && (optionKeys.includes('layout') || 'layout' in options)) data.layout = false;
  if (job.body !== undefined) data.body = job.body;
  return data;
}

/** Express's `_locals`, from which hbs makes `@` variables after `localsAsTemplateData`. */
function localsFor({ defaults, express }: TemplateJob): Model {
  const locals = assignModel(assignModel({}, defaults), express?.().locals);
  // After a forward the locals hold the sender's model and path variables, which a visitor may control.
  delete locals[PARTIAL_BLOCK];
  return locals;
}

function warnOfLostKey(key: string, { file, log }: TemplateJob): void {
  const remedy =
    key === 'layout'
      ? 'To choose a layout, use the "layout" option of the resolver, @RenderView or ModelAndView.'
      : 'To set the option, pass it to expressEngine().';
  log?.warnOnce(
    `The value ${quote(key)} is held back from ${file}, because its engine would take it for an option. ` +
      `Templates can read it as model.${key}. ${remedy}`,
    `held back ${extname(file)} ${key}`,
  );
}
