import { dirname } from 'node:path';
import { checkOptions, isProduction, requireFolder, type TemplateEngine, type TemplateFolder } from '#core';
import { createEnvironment } from './loading/environment.js';
import { TemplateFiles } from './loading/template-files.js';
import { TemplateLibrary } from './loading/template-library.js';
import { ENGINE_RULES, type NunjucksEngineOptions } from './options.js';
import { renderFragments } from './rendering/fragments.js';

/**
 * Nunjucks as a {@link TemplateEngine}, for the files under `webRoot` that need filters or other options.
 *
 * @example
 * ViewResolutionModule.forRoot({ webRoot: 'web', engines: { njk: nunjucksEngine({ filters }) } });
 */
export function nunjucksEngine(options: NunjucksEngineOptions = {}): TemplateEngine {
  checkOptions('nunjucksEngine', options, ENGINE_RULES);
  return createEngine(options);
}

export function createEngine(options: NunjucksEngineOptions): TemplateEngine {
  const forFolder = ({ root, reload }: TemplateFolder): TemplateEngine => {
    const searchPaths = (options.searchPaths ?? []).map((path) => requireFolder(path, 'An entry of "searchPaths"'));
    const files = new TemplateFiles([root, ...searchPaths], options.encoding ?? 'utf-8');
    const library = new TemplateLibrary(
      files,
      createEnvironment(files, reload, options),
      reload,
      options.optimize ?? true,
    );
    return {
      render: (file, model) => library.open(file).render(model),
      renderFragments: (file, model, blocks) => renderFragments(library.open(file), model, blocks),
    };
  };
  // Used directly, without being told its folder, the engine takes each file's own.
  const bound = new Map<string, TemplateEngine>();
  const render: TemplateEngine['render'] = (file, model) => {
    const root = dirname(file);
    const engine = bound.get(root) ?? forFolder({ root, reload: !isProduction() });
    bound.set(root, engine);
    return engine.render(file, model);
  };
  return { render, forFolder };
}
