import { CONTENT_TYPE_RULE } from '../base/charset.js';
import { findExchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { assignModel, markModelHandled, type Model } from '../base/model.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { hasMethod } from '../base/objects.js';
import { ROLE, type View } from '../contracts/view.js';

/** The options of {@link JsonView}. */
export interface JsonViewOptions {
  /** A media type. @default 'application/json; charset=utf-8' */
  readonly contentType?: string;
}

const RULES: Rules<JsonViewOptions> = { contentType: CONTENT_TYPE_RULE };

/** Writes what the handler put in the model as JSON: no shared, flash, bean, static or path values. */
export class JsonView implements View {
  /** @internal */
  readonly [ROLE] = 'data';
  /** The media type that is sent, and offered in content negotiation. */
  readonly contentType: string;

  /** @throws `INVALID_OPTION` for an unknown option, or one of the wrong type. */
  constructor(options: JsonViewOptions = {}) {
    checkOptions(new.target.name, options, RULES, new.target === JsonView);
    this.contentType = options.contentType ?? 'application/json; charset=utf-8';
  }

  /** Sends the model as JSON. */
  render(model: Model, exchange: ViewExchange): void {
    const { page, pageModel } = findExchange(exchange) ?? {};
    // A view that wraps this one hands over a whole page's model, shared values included. Keep only the handler's.
    const data = page && model === pageModel ? { ...page.viewModel, ...serializable(page.model) } : model;
    // The copy has run the model's own getters, which may have made promises.
    markModelHandled(data, 1);
    exchange.send(JSON.stringify(data));
  }
}

/** The values that a JSON route would send: those of `toJSON()` if there is one, and no getter of the model's class. */
function serializable(model: Model): Model {
  return hasMethod(model, 'toJSON') ? assignModel({}, (model as { toJSON(): object }).toJSON()) : model;
}
