import { CONTENT_TYPE_RULE } from '../charset/charset.js';
import { findExchange } from '../exchange/exchange.js';
import type { ViewExchange } from '../view/view-exchange.js';
import { assignModel, type Model } from '../model/model.js';
import { checkOptions, hasMethod, type Rules } from '../options/check-options.js';
import { ROLE, type View } from '../view/view.js';

export interface JsonViewOptions {
  /** @default 'application/json; charset=utf-8' */
  readonly contentType?: string;
}

const RULES: Rules<JsonViewOptions> = { contentType: CONTENT_TYPE_RULE };

/** Writes what the handler put in the model as JSON: no shared, flash, bean, static or path values. */
export class JsonView implements View {
  /** @internal */
  readonly [ROLE] = 'data';
  readonly contentType: string;

  constructor(options: JsonViewOptions = {}) {
    checkOptions(new.target.name, options, RULES, new.target === JsonView);
    this.contentType = options.contentType ?? 'application/json; charset=utf-8';
  }

  render(model: Model, exchange: ViewExchange): void {
    const { page, pageModel } = findExchange(exchange) ?? {};
    // A view that wraps this one passes on the model of a page.
    const data = page && model === pageModel ? { ...page.viewModel, ...serializable(page.model) } : model;
    exchange.send(JSON.stringify(data));
  }
}

/** As on a JSON route, a model's `toJSON` has its say, and the getters of its class stay out. */
function serializable(model: Model): Model {
  return hasMethod(model, 'toJSON') ? assignModel({}, (model as { toJSON(): object }).toJSON()) : model;
}
