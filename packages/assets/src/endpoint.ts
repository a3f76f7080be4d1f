import type { IncomingMessage, ServerResponse } from 'node:http';
import { locate, tryDecode, type ViewRuntime } from '#core';
import { FileSender, sendStatus } from './file-sender.js';
import { findAsset, type Sources } from './find-asset.js';
import type { AssetSettings } from './settings.js';

/** Answers every GET and HEAD below `assets.path`, with or without the global prefix. */
export class Endpoint {
  readonly #sender: FileSender;

  constructor(
    private readonly settings: AssetSettings,
    private readonly sources: Sources,
    private readonly runtime: ViewRuntime,
  ) {
    this.#sender = new FileSender((message) => runtime.warnOnce(message));
  }

  /** Starts to answer a request for an asset. Returns `false` for any other request. */
  answer(request: IncomingMessage, response: ServerResponse): boolean {
    const { method, url = '/' } = request;
    // Every request of the application passes here, so the cheap tests come first.
    if ((method !== 'GET' && method !== 'HEAD') || !url.includes(this.settings.path)) return false;
    const { path, requestUri } = locate({ method, url, mountPath: '' }, this.runtime.globalPrefix, undefined);
    // A global prefix such as ":tenant" would take the "assets" of "/assets/a.css" for a tenant, so try the whole path
    // too.
    const name = this.#nameIn(path) ?? (this.runtime.globalPrefix.hasVariables ? this.#nameIn(requestUri) : undefined);
    if (name === undefined) return false;
    this.#send(name, request, response).catch((error: unknown) => {
      this.runtime.log.error(error);
      sendStatus(response, 500);
    });
    return true;
  }

  /** Warns of each route below `assets.path`, since its handler will never be called. */
  warnOfHiddenRoutes(): void {
    const { prefixedPaths, unprefixedPaths } = this.runtime.routes;
    for (const { pattern, httpMethod } of [...prefixedPaths, ...unprefixedPaths]) {
      if (!['GET', 'HEAD', 'ALL'].includes(httpMethod) || this.#nameIn(pattern.source) === undefined) continue;
      this.runtime.warnOnce(
        `GET ${pattern.source} never reaches its handler, because assets are served below ${this.settings.path}. ` +
          'Move the route, or set assets.path.',
      );
    }
  }

  #nameIn(path: string): string | undefined {
    const base = this.settings.path;
    return path === base || path.startsWith(`${base}/`) ? path.slice(base.length + 1) : undefined;
  }

  async #send(encodedName: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    stripCookies(response);
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (this.settings.origin) {
      // Browsers need these headers to load modules and fonts from another origin.
      response.setHeader('Access-Control-Allow-Origin', '*');
      response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
    }
    const name = tryDecode(encodedName)?.normalize();
    const found = name === undefined ? undefined : findAsset(name, this.sources);
    return found ? this.#sender.send(found, request, response) : sendStatus(response, 404);
  }
}

/**
 * Keeps `Set-Cookie` off an asset, since a CDN could hand one visitor's cookie to everyone. Some middleware runs before
 * this endpoint, such as that of an outer Express application. Session middleware sets its cookie in a wrapper around
 * `writeHead`, so the wrapper is removed too.
 */
function stripCookies(response: ServerResponse): void {
  response.removeHeader('Set-Cookie');
  Reflect.deleteProperty(response, 'writeHead');
}
