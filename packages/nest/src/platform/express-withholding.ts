/*
 * express-session and cookie-parser skip a request that already has their properties. If a forward's target started
 * with its sender's session and cookies, it would keep them even under a middleware with another store or secret. So
 * the target starts without them, and gets the sender's only if none of its own middleware sets them.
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

/**
 * Runs in our first middleware. It notes which markers an outer Express application has set, since that application's
 * middleware does not run again for a target.
 */
export function noteArrival(request: object): void {
  const own = request as Request;
  for (const { isEarly, offer } of own[OFFERS] ?? []) if (isEarly) offer();
  for (const marker of MARKERS) if (own[marker]) (own[ARRIVED_WITH] ??= []).push(marker);
}

/**
 * Deletes `marker` and `keys` from the target. Unless a middleware sets `marker` again, `restore` is called before the
 * target's guards run. If an outer application had set the marker, `restore` is called before any middleware.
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
