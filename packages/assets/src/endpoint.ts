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

  /** Says whether the request is for an asset, and so will be answered. */
  answer(request: IncomingMessage, response: ServerResponse): boolean {
    const { method, url = '/' } = request;
    // Every request of the application passes here, so the cheap tests come first.
    if ((method !== 'GET' && method !== 'HEAD') || !url.includes(this.settings.path)) return false;
    const { path, requestUri } = locate({ method, url, mountPath: '' }, this.runtime.globalPrefix, undefined);
    // A prefix such as ":tenant" also matches the first segment of an unprefixed URL.
    const name = this.#nameIn(path) ?? (this.runtime.globalPrefix.hasVariables ? this.#nameIn(requestUri) : undefined);
    if (name === undefined) return false;
    this.#send(name, request, response).catch((error: unknown) => {
      this.runtime.log.error(error);
      sendStatus(response, 500);
    });
    return true;
  }

  /** Warns of each handler whose requests are answered here instead. */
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
    refuseCookies(response);
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (this.settings.origin) {
      // A page loads modules and fonts from another origin only with these.
      response.setHeader('Access-Control-Allow-Origin', '*');
      response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
    }
    const name = tryDecode(encodedName)?.normalize();
    const found = name === undefined ? undefined : findAsset(name, this.sources);
    return found ? this.#sender.send(found, request, response) : sendStatus(response, 404);
  }
}

/**
 * A shared cache could hand one visitor's cookie to all. Middleware can still come before assets, as that of an outer
 * Express application does. Sessions set their cookie last, in a wrapper around `writeHead`, so such wrappers go too.
 */
function refuseCookies(response: ServerResponse): void {
  response.removeHeader('Set-Cookie');
  Reflect.deleteProperty(response, 'writeHead');
}
