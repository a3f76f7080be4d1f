import { join, resolve } from 'node:path';
import { printable } from '../errors/describe.js';
import { findExchange } from '../exchange/exchange.js';
import type { ResolutionContext } from '../view/view-exchange.js';
import { findFile, requireFolder } from '../files/find-file.js';
import { localeEndings } from '../locale/locale.js';
import type { Awaitable } from '../model/awaitable.js';
import { checkOptions, invalidOption, type Rules } from '../options/check-options.js';
import { isProduction } from '../options/environment.js';
import { is } from '../options/rules.js';
import type { Explanation } from '../chain/explanation.js';
import { BUILT_IN, EXPLAIN_LOCATION, REQUIRE_CONTEXT, URL_OF, VIEW_OPTIONS } from '../resolver/internal-keys.js';
import { recheck } from '../resolver/recheck.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from '../resolver/url-based-options.js';
import { UrlBasedViewResolver } from '../resolver/url-based-view-resolver.js';
import { canEscape } from '../files/can-escape.js';
import type { View } from '../view/view.js';
import { bindEngine, ENGINE_RULE, type TemplateEngine, type TemplateFolder } from '../engine/template-engine.js';
import { TemplateListing } from '../files/template-listing.js';
import { TemplateView, type TemplateViewOptions } from './template-view.js';

export interface TemplateViewResolverOptions extends UrlBasedViewResolverOptions {
  /** Renders the files. */
  readonly engine: TemplateEngine;
  /** The folder of the templates; `prefix` is always below it. @default 'views', under the working directory */
  readonly root?: string;
  /** Tries `home_de_CH`, then `home_de`, then `home`, and sets `Vary`. @default false */
  readonly localized?: boolean;
  /** Edited, new and deleted files show at the next request. @default NODE_ENV is not 'production' */
  readonly reload?: boolean;
}

export const TEMPLATE_RULES: Rules<TemplateViewResolverOptions> = {
  ...URL_BASED_RULES,
  engine: ENGINE_RULE,
  root: is.text,
  localized: is.boolean,
  reload: is.boolean,
};

/**
 * Renders the file at `root/prefix + name + suffix` with an engine, and passes the name on when there is none.
 *
 * @example
 * new TemplateViewResolver({ engine: expressEngine(ejs.renderFile), suffix: '.ejs' });
 */
export class TemplateViewResolver extends UrlBasedViewResolver {
  /** @internal */
  static readonly [BUILT_IN] = true;

  readonly #options: TemplateViewResolverOptions;
  readonly #folder: TemplateFolder;
  readonly #listing: TemplateListing;
  #engine: TemplateEngine | undefined;

  constructor(options: TemplateViewResolverOptions) {
    checkOptions(new.target.name, options, TEMPLATE_RULES, new.target === TemplateViewResolver);
    const { engine, prefix, root = 'views', reload = !isProduction(), viewClass = TemplateView } = options;
    super({ ...options, viewClass, cacheUnresolved: options.cacheUnresolved ?? !reload });
    if (!engine) throw invalidOption(`${new.target.name} needs the option "engine": ${ENGINE_RULE.expected}.`);
    if (typeof prefix === 'string' && canEscape(prefix)) {
      throw invalidOption(`Option "prefix" of ${new.target.name} must stay below "root", with / between folders.`);
    }
    this.#options = options;
    this.#folder = { root: resolve(root), reload };
    this.#listing = new TemplateListing(this.#folder.root, reload);
  }

  override afterPropertiesSet(): Awaitable<void> {
    if (this.#options.root) requireFolder(this.#folder.root, `Option "root" of ${this.constructor.name}`);
    this.#boundEngine();
    return super.afterPropertiesSet();
  }

  override resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    const resolving = super.resolveViewName(viewName, context);
    return this.#folder.reload ? recheck(resolving, context) : resolving;
  }

  override removeFromCache(viewName: string, context?: ResolutionContext | string): void {
    super.removeFromCache(viewName, context);
    this.#listing.clear();
  }

  override clearCache(): void {
    super.clearCache();
    this.#listing.clear();
  }

  /** With `localized`, the key names the variant that exists, so any number of locales share a few entries. */
  protected override getCacheKey(viewName: string, context: ResolutionContext): string | number | object {
    const key = super.getCacheKey(viewName, context) as string;
    return this.#options.localized ? `${this.#variant(viewName, context)} ${key}` : key;
  }

  /** @internal */
  protected override [URL_OF](viewName: string, context: ResolutionContext | undefined): string {
    const variant = this.#options.localized ? this.#variant(viewName, this[REQUIRE_CONTEXT](context)) : '';
    return super[URL_OF](viewName + variant, context);
  }

  /** @internal */
  protected override [VIEW_OPTIONS](): TemplateViewOptions {
    return { ...super[VIEW_OPTIONS](), root: this.#folder.root, engine: this.#boundEngine() };
  }

  /** @internal */
  protected override [EXPLAIN_LOCATION](viewName: string, context: ResolutionContext | undefined): Explanation {
    const { root } = this.#folder;
    const [prefix, suffix] = [this.getPrefix(context), this.getSuffix()];
    const { localized, viewClass } = this.#options;
    const endings = localized && context ? localeEndings(context.locale) : [];
    const hasVariant = (): boolean => !!localized && this.#listing.variantsOf(prefix + viewName, suffix).length > 0;
    const files = [...endings, ''].map((ending) => printable(join(root, prefix + viewName + ending + suffix)));
    return {
      reason: `no file ${files.join(' or ')}`,
      hopeless: !context && !viewClass && !hasVariant() && !findFile(root, prefix + viewName + suffix),
      knownNames: () => this.#listing.viewNames(prefix, suffix),
    };
  }

  #variant(viewName: string, context: ResolutionContext): string {
    if (context.request) findExchange(context)?.setHeader('Vary', 'Accept-Language');
    const variants = this.#listing.variantsOf(this.getPrefix(context) + viewName, this.getSuffix());
    return (variants.length > 0 && localeEndings(context.locale).find((ending) => variants.includes(ending))) || '';
  }

  #boundEngine(): TemplateEngine {
    return (this.#engine ??= bindEngine(this.#options.engine, this.#folder));
  }
}
