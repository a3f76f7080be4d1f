import { join, resolve } from 'node:path';
import { printable } from '../base/describe.js';
import { findExchange } from '../request/exchange.js';
import type { ResolutionContext } from '../contracts/view-exchange.js';
import { explainMissingRoot, findFile, requireFolder } from '../files/find-file.js';
import { localeEndings } from '../base/locale.js';
import type { Awaitable } from '../base/awaitable.js';
import { invalidOption, type Rules } from '../base/check-options.js';
import { isProduction } from '../base/environment.js';
import { is } from '../base/rules.js';
import { INTERNALS, type Explanation } from '../runtime/resolver-internals.js';
import { AbstractUrlBasedView } from '../views/abstract-url-based-view.js';
import { isPlainName } from '../runtime/view-name.js';
import { checkResolverOptions, isBuiltIn } from './resolver-options.js';
import { requireContext } from './url-based-internals.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { UrlBasedViewResolver } from './url-based-view-resolver.js';
import { canEscape } from '../files/can-escape.js';
import type { View } from '../contracts/view.js';
import { bindEngine, ENGINE_RULE, type TemplateEngine, type TemplateFolder } from '../engines/template-engine.js';
import { TemplateListing } from '../files/template-listing.js';
import { LayoutFiles } from './layout-files.js';
import { TemplateView, type TemplateViewOptions } from '../views/template-view.js';

/** The options of {@link TemplateViewResolver}. */
export interface TemplateViewResolverOptions extends UrlBasedViewResolverOptions {
  /** Renders the files. */
  readonly engine: TemplateEngine;
  /** The folder of the templates; `prefix` is always below it. @default 'views', under the working directory */
  readonly root?: string;
  /** Tries `home_de_CH`, then `home_de`, then `home`, and sets `Vary`. @default false */
  readonly localized?: boolean;
  /** Edited, new and deleted files show at the next request. @default NODE_ENV is not 'production' */
  readonly reload?: boolean;
  /**
   * The template to put around each page, named like a view. It gets the same model, and the page as `body`.
   * `@RenderView` and `ModelAndView` can choose another. A name or `false` turns the engine's own layout off.
   * @default none, so the engine's own layout applies if it has one
   */
  readonly layout?: string | false;
}

/** The checks of {@link TemplateViewResolverOptions}. */
export const TEMPLATE_RULES: Rules<TemplateViewResolverOptions> = {
  ...URL_BASED_RULES,
  engine: ENGINE_RULE,
  root: is.text,
  localized: is.boolean,
  reload: is.boolean,
  layout: is.rule(
    'false, or a name below the folder such as "layouts/main"',
    (value) => value === false || (typeof value === 'string' && isPlainName(value)),
  ),
};

/**
 * Renders the file at `root/prefix + name + suffix` with an engine, and passes the name on when there is none.
 *
 * @example
 * ```ts
 * new TemplateViewResolver({ engine: expressEngine(ejs.renderFile), suffix: '.ejs' });
 * ```
 */
export class TemplateViewResolver extends UrlBasedViewResolver {
  readonly #options: TemplateViewResolverOptions;
  readonly #folder: TemplateFolder;
  readonly #listing: TemplateListing;
  readonly #layouts: LayoutFiles;
  #engine: TemplateEngine | undefined;

  /** @throws `INVALID_OPTION` without an `engine`, and for an unknown option or one of the wrong type. */
  constructor(options: TemplateViewResolverOptions) {
    const checked = checkResolverOptions(new.target, TemplateViewResolver, options, TEMPLATE_RULES);
    const { engine, prefix, root = 'views', reload = !isProduction(), viewClass = TemplateView } = checked;
    super({ ...checked, viewClass, cacheUnresolved: checked.cacheUnresolved ?? !reload });
    if (!engine) throw invalidOption(`${new.target.name} needs the option "engine": ${ENGINE_RULE.expected}.`);
    if (typeof prefix === 'string' && canEscape(prefix)) {
      throw invalidOption(`Option "prefix" of ${new.target.name} must stay below "root", with / between folders.`);
    }
    if (checked.layout && checked.viewClass && isBuiltIn(checked)) {
      throw invalidOption(
        `Option "layout" of ${new.target.name} cannot apply to the views of a "viewClass". Leave one out.`,
      );
    }
    this.#options = checked;
    this.#folder = { root: resolve(root), reload };
    this.#listing = new TemplateListing(this.#folder.root, reload);
    this.#layouts = new LayoutFiles(checked.layout, this.#folder, this[INTERNALS]);

    const internals = this[INTERNALS];
    const { urlOf, viewOptions } = internals;
    internals.looksForFiles = true;
    internals.urlOf = (viewName, context) => urlOf(viewName + this.#localeEnding(viewName, context), context);
    internals.explainMissing = (viewName, context) => this.#explainMissing(viewName, context);
    internals.templates = () => ({
      root: this.#folder.root,
      prefix: typeof prefix === 'string' ? prefix : '',
      suffix: this.getSuffix(),
      engine: this.#boundEngine(),
    });
    internals.viewOptions = (): TemplateViewOptions => ({
      ...viewOptions(),
      root: this.#folder.root,
      engine: this.#boundEngine(),
      layouts: this.#layouts,
    });
  }

  /** Fails start-up if `root` is set and is no folder, or if `layout` names no file. */
  override afterPropertiesSet(): Awaitable<void> {
    if (this.#options.root) requireFolder(this.#folder.root, `Option "root" of ${this.constructor.name}`);
    if (isBuiltIn(this.#options) && typeof this.#options.prefix !== 'function') {
      this.#layouts.checkDefault(`option "layout" of ${this.constructor.name}`);
    }
    this.#boundEngine();
    return super.afterPropertiesSet();
  }

  /** The view of the name's template, or `null` if there is no such file. */
  override resolveViewName(viewName: string, context: ResolutionContext): Awaitable<View | null> {
    const resolving = super.resolveViewName(viewName, context);
    return this.#folder.reload ? unlessDeleted(resolving, context) : resolving;
  }

  /** Forgets one name, and looks at the folder afresh. The engine keeps what it has compiled. */
  override removeFromCache(viewName: string, context?: ResolutionContext | string): void {
    super.removeFromCache(viewName, context);
    this.#listing.clear();
    this.#layouts.clear();
  }

  /** Forgets every name, and looks at the folder afresh. The engine keeps what it has compiled. */
  override clearCache(): void {
    super.clearCache();
    this.#listing.clear();
    this.#layouts.clear();
  }

  /** With `localized`, the key names the variant that exists, so any number of locales share a few entries. */
  protected override getCacheKey(viewName: string, context: ResolutionContext): string | number | object {
    const key = super.getCacheKey(viewName, context) as string;
    return this.#options.localized ? `${this.#localeEnding(viewName, context)} ${key}` : key;
  }

  #explainMissing(viewName: string, context: ResolutionContext | undefined): Explanation {
    const { root } = this.#folder;
    const [prefix, suffix] = [this.getPrefix(context), this.getSuffix()];
    const { localized, viewClass } = this.#options;
    const endings = localized && context ? localeEndings(context.locale) : [];
    const hasVariant = (): boolean => !!localized && this.#listing.variantsOf(prefix + viewName, suffix).length > 0;
    const tried = [...endings, ''].map((ending) => join(root, prefix + viewName + ending + suffix));
    return {
      reason: [`no file ${tried.map(printable).join(' or ')}`, explainMissingRoot(root)].filter(Boolean).join('\n    '),
      tried,
      neverResolves: !context && !viewClass && !hasVariant() && !findFile(root, prefix + viewName + suffix),
      knownNames: () => this.#listing.viewNames(prefix, suffix),
    };
  }

  /** The ending of the file that fits the locale best, such as `_de`, or `''`. */
  #localeEnding(viewName: string, given: ResolutionContext | undefined): string {
    if (!this.#options.localized) return '';
    const context = requireContext(this, given);
    if (context.request) findExchange(context)?.setHeader('Vary', 'Accept-Language');
    const variants = this.#listing.variantsOf(this.getPrefix(context) + viewName, this.getSuffix());
    return (variants.length > 0 && localeEndings(context.locale).find((ending) => variants.includes(ending))) || '';
  }

  #boundEngine(): TemplateEngine {
    return (this.#engine ??= bindEngine(this.#options.engine, this.#folder));
  }
}

/** Passes the name on if the file of a cached view has been deleted since. */
async function unlessDeleted(resolving: Awaitable<View | null>, context: ResolutionContext): Promise<View | null> {
  const view = await resolving;
  return view instanceof AbstractUrlBasedView && !(await view.checkResource(context)) ? null : view;
}
