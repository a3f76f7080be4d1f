import type { ViewExchange } from '../contracts/view-exchange.js';
import type { Awaitable } from '../base/awaitable.js';
import type { Model } from '../base/model.js';
import { isRecord } from '../base/objects.js';

/** The flash attributes of one redirect, and the request that they wait for. It is plain JSON. */
export interface Flash {
  /** Unique and URL-safe. */
  readonly id: string;
  /** The path that the redirect leads to. */
  readonly path: string;
  /** The query parameters that the request must have, decoded. */
  readonly params: readonly (readonly [name: string, value: string])[];
  /** Milliseconds since 1970. A visitor's later flash always expires later. */
  readonly expiresAt: number;
  /** What the page gets in its model. */
  readonly attributes: Model;
}

/** Keeps each visitor's pending flashes. The library does the matching, and removes what is shown or expired. */
export interface FlashStore {
  /** This visitor's flashes, in any order. Runs for every page, so it should be quick when there are none. */
  load(exchange: ViewExchange): Awaitable<readonly Flash[]>;
  /** Awaited before the redirect is sent. */
  save(flash: Flash, exchange: ViewExchange): Awaitable<void>;
  /** Awaited before the page is rendered. */
  remove(flash: Flash, exchange: ViewExchange): Awaitable<void>;
}

/** Whether a value that was read from a store has the shape of a flash. */
export function isFlash(value: unknown): value is Flash {
  return (
    isRecord(value) &&
    typeof value.id === 'string' &&
    typeof value.path === 'string' &&
    typeof value.expiresAt === 'number' &&
    Array.isArray(value.params) &&
    isRecord(value.attributes)
  );
}
