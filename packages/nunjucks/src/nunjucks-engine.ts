import { dirname } from 'node:path';
import {
  checkOptions,
  isProduction,
  renderMethodOf,
  requireFolder,
  type Awaitable,
  type TemplateEngine,
  type TemplateFolder,
  type TemplateJob,
} from '#core';
import { createEnvironment } from './loading/environment.js';
import { TemplateFiles } from './loading/template-files.js';
import { TemplateLibrary } from './loading/template-library.js';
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
  const rendererOf = ({ root, reload }: TemplateFolder): RenderJob => {
    const searchPaths = (options.searchPaths ?? []).map((path) => requireFolder(path, 'An entry of "searchPaths"'));
    const files = new TemplateFiles([root, ...searchPaths], options.encoding ?? 'utf-8');
    const env = createEnvironment(files, reload, options);
    const general = new TemplateLibrary(files, env, reload, generalBackend());
    const optimized =
      (options.optimize ?? true) ? new TemplateLibrary(files, env, reload, optimizingBackend(env)) : general;
    return (job) => {
      const page = (job.debug || optimized.isOutdated() ? general : optimized).open(job);
      return job.blocks ? renderFragments(page, job, job.blocks) : page.render(job);
    };
  };
  // Used directly, without being told its folder, the engine takes each file's own.
  const renderers = new Map<string, RenderJob>();
  const renderAnywhere: RenderJob = (job) => {
    const root = dirname(job.file);
    const render = renderers.get(root) ?? rendererOf({ root, reload: !isProduction() });
    renderers.set(root, render);
    return render(job);
  };
  return { ...engineOf(renderAnywhere), forFolder: (folder) => engineOf(rendererOf(folder)) };
}

function engineOf(render: RenderJob): TemplateEngine {
  return { render: renderMethodOf(render), renderFragments: (file, model, blocks) => render({ file, model, blocks }) };
}
