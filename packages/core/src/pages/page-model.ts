import type { Exchange } from '../request/exchange.js';
import type { HttpPort } from '../request/http-port.js';
import { sharedModelOf } from '../request/shared-model.js';
import { takeFlash } from '../request/flash-delivery.js';
import { andThen, isPending, type Awaitable } from '../base/awaitable.js';
import { assignModel, type Model } from '../base/model.js';
import { settleModel } from '../base/settle-model.js';
import type { ViewRole } from '../contracts/view.js';
import type { Page } from '../request/page.js';

/** The page with the Promises and Observables of its models awaited, all together. */
export function settlePage(page: Page, port: HttpPort): Awaitable<Page> {
  const model = settleModel(page.model, port);
  const viewModel = settleModel(page.viewModel, port);
  if (model === page.model && viewModel === page.viewModel) return page;
  return Promise.all([model, viewModel]).then(([model, viewModel]) => ({ ...page, model, viewModel }) as Page);
}

interface ModelLayer {
  /** The kinds of view that get this layer. */
  readonly roles: readonly ViewRole[];
  readonly read: (page: Page, exchange: Exchange) => Awaitable<object | undefined>;
}

/** What a view is given, in rising precedence. `AbstractView` lays its own values around these. */
const LAYERS: readonly ModelLayer[] = [
  // A forward leaves the shared model to its target.
  { roles: ['page'], read: (_, exchange) => sharedModelOf(exchange) },
  { roles: ['page', 'dispatch'], read: flashOf },
  // A redirect uses up the flash that waited for this request. Its values must not get into the redirect's URL.
  { roles: ['redirect'], read: (page, exchange) => andThen(flashOf(page, exchange), () => undefined) },
  { roles: ['page', 'dispatch', 'data'], read: (page) => page.viewModel },
  { roles: ['page', 'dispatch', 'data', 'redirect'], read: (page) => page.model },
];

/** The model for a view of this role. Each layer is read once the one below it has settled. */
export function modelFor(role: ViewRole, page: Page, exchange: Exchange): Awaitable<Model> {
  const model: Model = {};
  const addFrom = (first: number): Awaitable<Model> => {
    for (let index = first; index < LAYERS.length; index++) {
      const { roles, read } = LAYERS[index] as ModelLayer;
      if (!roles.includes(role)) continue;
      const values = read(page, exchange);
      if (isPending(values)) {
        return andThen(values as Promise<object | undefined>, (settled) => {
          assignModel(model, settled);
          return addFrom(index + 1);
        });
      }
      assignModel(model, values);
    }
    return model;
  };
  return addFrom(0);
}

function flashOf(page: Page, exchange: Exchange): Awaitable<Model | undefined> {
  return page.takesFlash === false ? undefined : andThen(takeFlash(exchange), (flash) => flash?.attributes);
}
