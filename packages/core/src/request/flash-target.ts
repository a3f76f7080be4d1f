import { tryDecode } from '../urls/url-parts.js';
import type { Flash } from '../runtime/flash-store.js';

/** The path and parameters that a flash waits for, or that a request has. */
export type FlashTarget = Pick<Flash, 'path' | 'params'>;

/** Normalizes a path and query so that they can be compared. Empty parameters are left out. */
export function flashTarget(path: string, query: string): FlashTarget {
  const segments = path
    .split('/')
    .map((segment) => tryDecode(segment)?.replace(/[%/]/g, encodeURIComponent) ?? segment);
  if (segments.length > 2 && segments.at(-1) === '') segments.pop();
  return { path: segments.join('/'), params: [...new URLSearchParams(query)].filter(([, value]) => value !== '') };
}

/** The flash for a request: of those that match, the one that asks for most parameters, and then the oldest. */
export function matchFlash(pending: readonly Flash[], request: FlashTarget): Flash | undefined {
  const has = ([name, value]: Flash['params'][number]): boolean =>
    request.params.some((given) => given[0] === name && given[1] === value);
  return pending
    .filter(({ path, params }) => path === request.path && params.every(has))
    .sort((a, b) => b.params.length - a.params.length || a.expiresAt - b.expiresAt)[0];
}
