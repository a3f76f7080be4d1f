import { dirname } from 'node:path';
import {
  checkOptions,
  isProduction,
  markModelHandled,
  renderMethodOf,
  requireFolder,
  runJob,
  withInspector,
  type Awaitable,
  type TemplateEngine,
  type TemplateFolder,
  type TemplateJob,
} from '#core';
import { createInspector } from './checking/inspector.js';
import { watchingBackend } from './checking/watching-backend.js';
import { createEnvironment } from './loading/environment.js';
import { TemplateFiles } from './loading/template-files.js';
import { ProgramCache } from './loading/program-cache.js';
import { ENGINE_RULES, type NunjucksEngineOptions } from './options.js';
import { renderFragments } from './rendering/fragments.js';
import { generalBackend } from './rendering/general-backend.js';
import { optimizingBackend } from './generation/optimizing-backend.js';

/**
 * Nunjucks as a {@link TemplateEngine}, for the files under `webRoot` that need filters or other options.
 *
 * @example
 * ```ts
 * ViewResolutionModule.forRoot({ webRoot: 'web', engines: { njk: nunjucksEngine({ filters }) } });
 * ```
 */
export function nunjucksEngine(options: NunjucksEngineOptions = {}): TemplateEngine {
  checkOptions('nunjucksEngine', options, ENGINE_RULES);
  return createEngine(options);
}

type RenderJob = (job: TemplateJob) => Awaitable<string>;

/** The engine for options that are checked already. */
export function createEngine(options: NunjucksEngineOptions): TemplateEngine {
  markModelHandled(options.globals);
  const forFolder = ({ root, reload }: TemplateFolder): TemplateEngine => {
    const searchPaths = (options.searchPaths ?? []).map((path) => requireFolder(path, 'An entry of "searchPaths"'));
    const files = new TemplateFiles([root, ...searchPaths], options.encoding ?? 'utf-8');
    const env = createEnvironment(files, reload, options);
    const general = new ProgramCache(files, env, reload, generalBackend());
    const optimized =
      (options.optimize ?? true) ? new ProgramCache(files, env, reload, optimizingBackend(env)) : general;
    const watching = new ProgramCache(files, env, reload, watchingBackend());
    const engine = engineOf((job) => {
      const page = (job.debug ? watching : optimized.isOutdated() ? general : optimized).open(job);
      return job.blocks ? renderFragments(page, job, job.blocks) : page.render(job);
    });
    return withInspector(engine, createInspector(files, env));
  };
  // If the engine is used without `forFolder`, each file's own folder is the root.
  const engines = new Map<string, TemplateEngine>();
  const renderAnywhere: RenderJob = (job) => {
    const root = dirname(job.file);
    const engine = engines.get(root) ?? forFolder({ root, reload: !isProduction() });
    engines.set(root, engine);
    return runJob(engine, job);
  };
  return { ...engineOf(renderAnywhere), forFolder };
}

function engineOf(render: RenderJob): TemplateEngine {
  return { render: renderMethodOf(render), renderFragments: (file, model, blocks) => render({ file, model, blocks }) };
}
