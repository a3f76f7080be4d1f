import type { IncomingHttpHeaders } from 'node:http';
import { quote } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { assignModel, type Model } from '../base/model.js';
import type { Dispatch, HttpPort } from './http-port.js';
import type { HeaderValue, PlatformRequest, PlatformResponse } from '../contracts/view-exchange.js';

export interface MemoryRequest extends PlatformRequest {
  readonly params?: Readonly<Record<string, string>>;
}

/** A port with no platform behind it, for rendering outside a request and in tests. */
export class MemoryPort implements HttpPort {
  readonly request: PlatformRequest;
  readonly response: PlatformResponse;
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: MemoryRequest['params'];
  readonly mountPath: string = '';
  readonly origin: string = 'http://localhost';
  readonly attributes: Model = {};
  readonly dispatch = undefined;
  readonly headersSent = false;
  readonly closed = false;
  readonly responseHeaders = new Map<string, HeaderValue>();
  status = 200;

  /** Without a `request`, the exchange's `request` and `response` are `undefined`, as `ViewExchange` documents. */
  constructor(request?: MemoryRequest) {
    this.request = request as PlatformRequest;
    this.response = (request && { statusCode: 200, locals: this.attributes }) as PlatformResponse;
    this.method = request?.method ?? 'GET';
    this.url = request?.url ?? '/';
    this.headers = request?.headers ?? {};
    this.params = request?.params;
  }

  /** A port that reads a real request, with a copy of its attributes, and leaves the real response's headers alone. */
  static beside(real: HttpPort): MemoryPort {
    const { request, response, method, url, headers, params, mountPath, origin, applicationLocals } = real;
    const attributes = assignModel({}, real.attributes);
    const read = { request, response, method, url, headers, params, mountPath, origin, applicationLocals, attributes };
    return Object.assign(new MemoryPort(), read, { urlBeforeRewrite: real.urlBeforeRewrite });
  }

  getHeader(name: string): HeaderValue | undefined {
    return this.responseHeaders.get(name.toLowerCase());
  }

  setHeader(name: string, value: HeaderValue | undefined): void {
    if (value === undefined) this.responseHeaders.delete(name.toLowerCase());
    else this.responseHeaders.set(name.toLowerCase(), value);
  }

  onClose(): void {}

  route({ url }: Dispatch): Promise<never> {
    const message = `${quote(url)} is no file under webRoot, and a route can only be reached during a request.`;
    return Promise.reject(new ViewResolutionError('REQUEST_REQUIRED', message));
  }
}
