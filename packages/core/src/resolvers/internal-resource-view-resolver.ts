import type { Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { INTERNALS } from '../runtime/resolver-internals.js';
import { checkResolverOptions } from './resolver-options.js';
import { URL_BASED_RULES, type UrlBasedViewResolverOptions } from './url-based-options.js';
import { UrlBasedViewResolver } from './url-based-view-resolver.js';
import type { AbstractUrlBasedView } from '../views/abstract-url-based-view.js';
import { InternalResourceView, type InternalResourceViewOptions } from '../views/internal-resource-view.js';

/** The options of {@link InternalResourceViewResolver}. */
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
  /** @throws `INVALID_OPTION` for an unknown option, or one of the wrong type. */
  constructor(options: InternalResourceViewResolverOptions = {}) {
    const checked = checkResolverOptions(new.target, InternalResourceViewResolver, options, RULES);
    const { viewClass = InternalResourceView, alwaysInclude } = checked;
    super({ ...checked, viewClass });
    const internals = this[INTERNALS];
    const { viewOptions } = internals;
    internals.viewOptions = (): InternalResourceViewOptions => ({
      ...viewOptions(),
      alwaysInclude,
      preventDispatchLoop: true,
    });
    internals.takesEveryName = () => this.#takesEveryName();
  }

  /** What `viewClass` must be or extend. @default InternalResourceView */
  protected override requiredViewClass(): abstract new (...args: never[]) => AbstractUrlBasedView {
    return InternalResourceView;
  }

  #takesEveryName(): boolean {
    const own = InternalResourceViewResolver.prototype;
    const hooks = ['resolveViewName', 'createView', 'canHandle', 'loadView', 'buildView'];
    return (
      (this.getViewNames()?.includes('*') ?? true) &&
      this.getViewClass() === InternalResourceView &&
      hooks.every((hook) => Reflect.get(this, hook) === Reflect.get(own, hook))
    );
  }
}
