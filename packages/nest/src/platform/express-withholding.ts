/*
 * express-session and cookie-parser skip a request that has their properties. A target that started with its sender's
 * would keep them even under a middleware with another store or secret. So it starts without them, and gets the
 * sender's only where no middleware of its own takes their place.
 */
import { isRouteHandler } from '../nest-internals.js';
import { watch } from './target-request.js';

/** The properties that show that express-session, cookie-session and cookie-parser have run. */
const MARKERS = ['sessionStore', 'sessionOptions', 'secret'] as const;
type Marker = (typeof MARKERS)[number];

const ARRIVED_WITH = Symbol('markers set before our first middleware');
const OFFERS = Symbol('offers of withheld properties');

type Request = { [Key in Marker]?: unknown } & {
  [ARRIVED_WITH]?: Marker[];
  [OFFERS]?: { readonly isEarly: boolean; readonly offer: () => void }[];
};

interface Route {
  readonly stack?: readonly { readonly handle?: unknown }[];
}

/** Runs in our first middleware. What an outer application has set is there by then, and is not set again. */
export function noteArrival(request: object): void {
  const own = request as Request;
  for (const { isEarly, offer } of own[OFFERS] ?? []) if (isEarly) offer();
  for (const marker of MARKERS) if (own[marker]) (own[ARRIVED_WITH] ??= []).push(marker);
}

/**
 * Takes `marker` and `keys` off the target. Unless a middleware has set `marker` again, `restore` is called before the
 * target's guards run; or on arrival, if the sender had it from an outer application.
 */
export function withhold(sender: object, target: object, marker: Marker, keys: string[], restore: () => void): void {
  const own = target as Request;
  for (const key of [marker, ...keys]) Reflect.deleteProperty(target, key);
  const offer = (): void => {
    if (!own[marker]) restore();
  };
  const offers = (own[OFFERS] ??= []);
  offers.push({ isEarly: (sender as Request)[ARRIVED_WITH]?.includes(marker) ?? false, offer });
  // Nest registers some middleware as routes too.
  watch<Route>(target, 'route', (route) => {
    if (isRouteHandler(route?.stack?.[0]?.handle)) for (const each of offers) each.offer();
  });
}
