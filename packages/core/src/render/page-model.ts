import { describeValue } from '../errors/describe.js';
import { ViewResolutionError } from '../errors/view-resolution-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { takeFlash } from '../flash/flash-delivery.js';
import { andThen, type Awaitable } from '../model/awaitable.js';
import { assignModel, type Model } from '../model/model.js';
import { settleModel } from '../model/settle-model.js';
import { isRecord } from '../options/check-options.js';
import type { ViewRole } from '../view/view.js';
import type { Page } from './page.js';

/** The page with the Promises and Observables of its models awaited, all together. */
export function settlePage(page: Page): Awaitable<Page> {
  const model = settleModel(page.model);
  const viewModel = settleModel(page.viewModel);
  if (model === page.model && viewModel === page.viewModel) return page;
  return Promise.all([model, viewModel]).then(([model, viewModel]) => ({ ...page, model, viewModel }) as Page);
}

/**
 * The model that a view is given. In rising precedence: the shared model, flash, `@ViewModel()` and the returned model.
 * A redirect gets the last alone, JSON the last two, and a forward leaves the shared model to its target.
 */
export function modelFor(role: ViewRole, page: Page, exchange: Exchange): Awaitable<Model> {
  return andThen(role === 'page' ? sharedModelOf(exchange) : undefined, (shared) =>
    andThen(role === 'data' || page.takesFlash === false ? null : takeFlash(exchange), (flash) => {
      const model = assignModel({}, shared);
      if (role !== 'redirect') assignModel(assignModel(model, flash?.attributes), page.viewModel);
      return assignModel(model, page.model);
    }),
  );
}

export function sharedModelOf(exchange: Exchange): Awaitable<object | undefined> {
  const { sharedModel } = exchange.runtime.settings;
  if (!sharedModel || !exchange.request) return undefined;
  return andThen(sharedModel(exchange), (shared: unknown) => {
    if (shared === undefined || shared === null) return undefined;
    if (isRecord(shared)) return settleModel(shared);
    throw new ViewResolutionError('INVALID_RESULT', `sharedModel must return an object, not ${describeValue(shared)}.`);
  });
}
