import { checkOptions, type Rules } from '../options/check-options.js';
import { is } from '../options/rules.js';
import { TAKES_EVERY_NAME, VIEW_OPTIONS } from './internal-keys.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { UrlBasedViewResolver } from './url-based-view-resolver.js';
import type { AbstractUrlBasedView } from '../base-view/abstract-url-based-view.js';
import { InternalResourceView, type InternalResourceViewOptions } from '../dispatch/internal-resource-view.js';

export interface InternalResourceViewResolverOptions extends UrlBasedViewResolverOptions {
  /** Includes each view rather than forwarding to it. `forward:` names still forward. @default false */
  readonly alwaysInclude?: boolean;
}

const RULES: Rules<InternalResourceViewResolverOptions> = { ...URL_BASED_RULES, alwaysInclude: is.boolean };

/**
 * Forwards to `prefix + name + suffix`: a file under `webRoot` or a route. It takes every name that its `viewNames`
 * allow, whether the target exists or not, so it belongs last in the chain.
 */
export class InternalResourceViewResolver extends UrlBasedViewResolver {
  readonly #alwaysInclude: boolean | undefined;

  constructor(options: InternalResourceViewResolverOptions = {}) {
    checkOptions(new.target.name, options, RULES, new.target === InternalResourceViewResolver);
    super({ ...options, viewClass: options.viewClass ?? InternalResourceView });
    this.#alwaysInclude = options.alwaysInclude;
  }

  /** @internal Whether no name gets past this resolver. */
  get [TAKES_EVERY_NAME](): boolean {
    const own = InternalResourceViewResolver.prototype;
    const hooks = ['resolveViewName', 'createView', 'canHandle', 'loadView', 'buildView'];
    return (
      (this.getViewNames()?.includes('*') ?? true) &&
      this.getViewClass() === InternalResourceView &&
      hooks.every((hook) => Reflect.get(this, hook) === Reflect.get(own, hook))
    );
  }

  /** @default InternalResourceView */
  protected override requiredViewClass(): abstract new (...args: never[]) => AbstractUrlBasedView {
    return InternalResourceView;
  }

  /** @internal */
  protected override [VIEW_OPTIONS](): InternalResourceViewOptions {
    return { ...super[VIEW_OPTIONS](), alwaysInclude: this.#alwaysInclude, preventDispatchLoop: true };
  }
}
