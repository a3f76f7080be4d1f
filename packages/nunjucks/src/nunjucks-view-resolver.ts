import {
  checkResolverOptions,
  TEMPLATE_RULES,
  TemplateViewResolver,
  type Rules,
  type TemplateViewResolverOptions,
} from '#core';
import { createEngine } from './nunjucks-engine.js';
import { ENGINE_RULES, type NunjucksEngineOptions } from './options.js';

/** The options of a {@link NunjucksViewResolver}: where its views are, and how Nunjucks renders them. */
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
 * ```ts
 * new NunjucksViewResolver({ root: 'views', prefix: 'winter/', order: 0 });
 * ```
 */
export class NunjucksViewResolver extends TemplateViewResolver {
  /** @throws `INVALID_OPTION` for an unknown option or a wrong value. */
  constructor(options: NunjucksViewResolverOptions = {}) {
    const checked = checkResolverOptions(new.target, NunjucksViewResolver, options, RULES);
    super({ ...checked, suffix: checked.suffix ?? '.njk', engine: createEngine(checked) });
  }
}
