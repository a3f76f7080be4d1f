import { requireExchange } from '../request/exchange.js';
import { setValue, type Model } from '../base/model.js';
import { pathOfRoute } from '../urls/route-path.js';
import { routeNameOf, type Controller } from '../urls/route-table.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { itemsOf, urlTextOf } from '../urls/simple-value.js';
import { RedirectView } from './redirect-view.js';

/** The view behind `redirectTo`. Its `url` is the route's name, since the path is known only during a request. */
export class RouteRedirectView extends RedirectView {
  readonly #controller: Controller;
  readonly #method: string;

  constructor(controller: Controller, method: string) {
    super(routeNameOf(controller, method));
    this.#controller = controller;
    this.#method = method;
  }

  /** As in any redirect, the request's path variables stand in for the model's, and what is left goes in the query. */
  protected override createTargetUrl(model: Model, exchange: ViewExchange): string {
    const { runtime, location, pathVariables } = requireExchange(exchange);
    const { routes } = runtime;
    const own = (values: Model, name: string): unknown => (Object.hasOwn(values, name) ? values[name] : undefined);
    const { path, used } = pathOfRoute(
      routes.of(this.#controller, this.#method),
      { location, prefix: routes.prefix },
      (name) => own(model, name),
      (name, required) => (required && own(model, name) === undefined ? own(pathVariables, name) : own(model, name)),
    );
    for (const name of used) delete model[name];
    return this.appendQueryProperties(path, model, RedirectView.DEFAULT_ENCODING_SCHEME);
  }

  /** Takes the same values as the query of `route()`, so an id such as an `ObjectId` is not left out. */
  protected override queryProperties(model: Model): Model {
    const eligible: Model = {};
    for (const [name, value] of Object.entries(model)) {
      const texts = itemsOf(value).map(urlTextOf);
      if (!texts.includes(undefined)) setValue(eligible, name, texts);
    }
    return eligible;
  }
}
