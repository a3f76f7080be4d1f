import type { Exchange } from '../request/exchange.js';
import type { Model } from '../base/model.js';
import { formHelper, type FormHelper } from './form.js';
import { linkToNamedRoute, linkToPath } from './links.js';
import { toSafeJson } from './safe-json.js';
import { readArguments } from './template-arguments.js';
import { translate } from './translate.js';

/** Engines call a helper without its object, and with arguments of their own; see {@link readArguments}. */
type Helper = (...given: unknown[]) => string;

/**
 * What `helpers: true` gives to the templates of one rendering. Every public member is a helper. What reads the request
 * is a getter, so that it runs only for a page that uses it. Functions are fields, which are cheaper to copy.
 * `assignHelpers` lists the getters by name.
 */
export class TemplateHelpers {
  readonly #exchange: Exchange;
  #form: FormHelper | undefined;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
  }

  /** The request's locale. Reading it makes the response vary by `Accept-Language`, if that is where it comes from. */
  get locale(): string {
    return this.#exchange.locale;
  }

  /** `url(path, variables?, query?)`: a link within the application. */
  readonly url: Helper = (...given) => linkToPath(this.#exchange.root.location, readArguments(given));

  /** `route(name, variables?, query?)`: the URL of a handler, named as in `'BooksController.detail'`. */
  readonly route: Helper = (...given) => linkToNamedRoute(this.#exchange.root, readArguments(given));

  /** `t(key, values?)`: a message from the module's `translate`. */
  readonly t: Helper = (...given) => translate(this.#exchange, readArguments(given));

  /** The input and errors of a refused form, or a form that has not been submitted. */
  get form(): FormHelper {
    return (this.#form ??= formHelper(this.#exchange.root.refusedForm));
  }

  /** `json(value)`: JSON for a script or a single-quoted attribute. */
  readonly json: Helper = toSafeJson;
}

/** The helpers for a template of this rendering, if the module has them switched on. */
export function helpersOf(exchange: Exchange): Model | undefined {
  return exchange.runtime.settings.helpers ? (new TemplateHelpers(exchange) as object as Model) : undefined;
}
