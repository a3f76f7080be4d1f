import { CONTENT_TYPE_RULE, HTML } from '../base/charset.js';
import { requireExchange, type Exchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { ApplicationObject } from '../contracts/application-object.js';
import type { Awaitable } from '../base/awaitable.js';
import { assignModel, markHandled, setLazy, setValue, type Model } from '../base/model.js';
import { checkOptions, type Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { applicationLocalsOf } from './express-values.js';
import { RequestContext } from './request-context.js';
import { addStaticAttributes } from './static-attributes.js';
import { roleOf, type View } from '../contracts/view.js';

/** The options of a view that extends {@link AbstractView}. A resolver passes its own on to its views. */
export interface ViewOptions {
  /** A media type. Text is encoded in its charset, or in UTF-8 if it names none. @default 'text/html; charset=utf-8' */
  readonly contentType?: string;
  /** Static attributes: values for every rendering, which the model overrides. */
  readonly attributes?: Model;
  /** Adds the route's parameters to the model. @default true */
  readonly exposePathVariables?: boolean;
  /** A model key for the request context: the helpers, `contextPath`, `requestUri` and `queryString`. */
  readonly requestContextAttribute?: string;
  /** Lets templates read every singleton provider by its bean name. @default false */
  readonly exposeContextBeansAsAttributes?: boolean;
  /** Lets templates read these providers and no others. A class `BookStore` has the bean name `bookStore`. */
  readonly exposedContextBeanNames?: readonly string[];
}

/** The checks of {@link ViewOptions}. */
export const VIEW_RULES: Rules<ViewOptions> = {
  contentType: CONTENT_TYPE_RULE,
  attributes: is.object,
  exposePathVariables: is.orNull(is.boolean),
  requestContextAttribute: is.text,
  exposeContextBeansAsAttributes: is.boolean,
  exposedContextBeanNames: is.arrayOf(is.text),
};

/** Set by a view that passes Express's `app.locals` to its engine separately from the model. */
export const LAYERS_APP_LOCALS = Symbol('layers app.locals');

/** Base for views that want static attributes, path variables, beans and the request context in their model. */
export abstract class AbstractView extends ApplicationObject implements View {
  /** @internal */
  declare readonly [LAYERS_APP_LOCALS]?: boolean;
  /** The media type that is sent, unless the handler or the view sets the header. */
  readonly contentType: string | undefined;
  readonly #options: ViewOptions;
  readonly #attributes: Model;

  /** @throws `INVALID_OPTION` for an option of the wrong type. */
  constructor(options: ViewOptions = {}) {
    super();
    checkOptions(new.target.name, options, VIEW_RULES, false);
    this.contentType = options.contentType ?? HTML;
    this.#options = options;
    this.#attributes = addStaticAttributes({}, options.attributes);
  }

  /** Adds a value for every rendering, which the model overrides. */
  addStaticAttribute(name: string, value: unknown): void {
    setValue(this.#attributes, name, markHandled(value));
  }

  /** The values for every rendering. */
  getStaticAttributes(): Readonly<Model> {
    return this.#attributes;
  }

  /** Merges the model with {@link createMergedOutputModel}, and gives it to {@link renderMergedOutputModel}. */
  render(model: Model, exchange: ViewExchange): Awaitable<void> {
    requireExchange(exchange).output.defaultContentType = this.contentType;
    return this.renderMergedOutputModel(this.createMergedOutputModel(model, exchange), exchange);
  }

  /**
   * The whole model. In rising precedence: Express's `app.locals`, request attributes, beans, static attributes, path
   * variables, `model`, and the request context.
   */
  protected createMergedOutputModel(model: Model, exchange: ViewExchange): Model {
    const { exposePathVariables, requestContextAttribute } = this.#options;
    const own = requireExchange(exchange);
    const merged = assignModel({}, this.#takesAppLocals() ? applicationLocalsOf(own) : undefined);
    // A forward's model is laid over the request attributes, so it does not repeat them.
    if (roleOf(this) !== 'dispatch') assignModel(merged, exchange.attributes);
    this.#exposeBeans(merged, own);
    assignModel(merged, this.#attributes);
    if (exposePathVariables !== false) assignModel(merged, exchange.pathVariables);
    assignModel(merged, model);
    if (requestContextAttribute) setValue(merged, requestContextAttribute, new RequestContext(own));
    return merged;
  }

  /** Writes the response with `exchange.send`. `model` is this rendering's own copy. */
  protected abstract renderMergedOutputModel(model: Model, exchange: ViewExchange): Awaitable<void>;

  /** Only pages get `app.locals`. A view that writes its whole model as JSON would publish them. */
  #takesAppLocals(): boolean {
    return !this[LAYERS_APP_LOCALS] && roleOf(this) === 'page' && !/^[^;]*json/i.test(this.contentType ?? '');
  }

  #exposeBeans(model: Model, { runtime }: Exchange): void {
    const { exposedContextBeanNames: names, exposeContextBeansAsAttributes: all } = this.#options;
    if (!names && !all) return;
    for (const name of names ?? runtime.beans.keys()) {
      const token = runtime.beans.get(name);
      if (token !== undefined) setLazy(model, name, () => runtime.context.get(token));
    }
  }
}
