import {
  checkResolverOptions,
  TEMPLATE_RULES,
  TemplateViewResolver,
  type Rules,
  type TemplateViewResolverOptions,
} from '#core';
import { createEngine } from './nunjucks-engine.js';
import { ENGINE_RULES, type NunjucksEngineOptions } from './options.js';

export interface NunjucksViewResolverOptions
  extends Omit<TemplateViewResolverOptions, 'engine'>, NunjucksEngineOptions {
  /** Goes after the view name. @default '.njk' */
  readonly suffix?: string;
}

const { engine: _, ...RESOLVER_RULES } = TEMPLATE_RULES;
const RULES: Rules<NunjucksViewResolverOptions> = { ...RESOLVER_RULES, ...ENGINE_RULES };

/**
 * Renders `root/prefix + name + suffix` with Nunjucks, and passes the name on when there is no such file.
 * Templates name one another from `root`, so a page under a theme's prefix can extend the base layout.
 *
 * @example
 * new NunjucksViewResolver({ root: 'views', prefix: 'winter/', order: 0 });
 */
export class NunjucksViewResolver extends TemplateViewResolver {
  constructor(options: NunjucksViewResolverOptions = {}) {
    const checked = checkResolverOptions(new.target, NunjucksViewResolver, options, RULES);
    super({ ...checked, suffix: checked.suffix ?? '.njk', engine: createEngine(checked) });
  }
}
