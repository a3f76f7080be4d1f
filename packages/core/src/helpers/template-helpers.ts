import type { Model } from '../base/model.js';
import type { Exchange } from '../request/exchange.js';
import type { AssetHelpers } from './asset-helpers.js';
import { formHelper, type FormHelper } from './form.js';
import { formatDate, formatNumber } from './intl-formats.js';
import { linkToCurrentPage, linkToNamedRoute, linkToPath, safeLink } from './links.js';
import { toSafeJson } from './safe-json.js';
import { readArguments } from './template-arguments.js';
import { translate } from './translate.js';
import type { ViewHelpers } from './view-helpers.js';

/**
 * The helpers of one rendering, as {@link ViewHelpers} describes them.
 *
 * Engines call a helper without `this`, and add arguments of their own, which {@link readArguments} removes. `locale`
 * and `form` are getters, so they run only for a page that uses them; `assignHelpers` lists both by name. The functions
 * are fields, which are cheaper than getters to copy into an engine's data.
 */
export class TemplateHelpers implements Omit<ViewHelpers, keyof AssetHelpers> {
  readonly #exchange: Exchange;
  #form: FormHelper | undefined;

  readonly url: ViewHelpers['url'];
  readonly route: ViewHelpers['route'];
  readonly t: ViewHelpers['t'];
  readonly json: ViewHelpers['json'] = toSafeJson;

  /** @param read Reads the arguments of `url()`. */
  constructor(exchange: Exchange, read = readArguments) {
    this.#exchange = exchange;

    const url: ViewHelpers['url'] = (...given) => linkToPath(exchange.root.location, read(given));
    url.current = (...given) => linkToCurrentPage(exchange.root, readArguments(given));
    url.safe = safeLink;
    this.url = url;

    this.route = (...given) => linkToNamedRoute(exchange.root, readArguments(given));

    const t: ViewHelpers['t'] = (...given) => translate(exchange, readArguments(given));
    t.date = (...given) => formatDate(exchange, readArguments(given));
    t.number = (...given) => formatNumber(exchange, readArguments(given));
    this.t = t;
  }

  get locale(): string {
    return this.#exchange.locale;
  }

  get form(): FormHelper {
    return (this.#form ??= formHelper(this.#exchange));
  }
}

/** `T`, or `never` if it has a member that {@link ViewHelpers} lacks. `implements` only finds the missing ones. */
type OnlyDeclared<T> = keyof T extends keyof ViewHelpers ? T : never;

/** The helpers for a template of this rendering, if the module has them switched on. */
export function helpersOf(exchange: Exchange): Model | undefined {
  if (!exchange.runtime.settings.helpers) return undefined;
  const helpers: OnlyDeclared<TemplateHelpers> = new TemplateHelpers(exchange);
  return helpers as object as Model;
}
