import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { finished, Readable } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type {
  Body,
  Dispatch,
  HeaderValue,
  HttpPort,
  Model,
  PlatformRequest,
  PlatformResponse,
  TargetResponse,
} from '#core';
import { sendStream } from './send-stream.js';
import { dispatchOf } from './target-request.js';

/** Node's request. A router that rewrites `url` keeps the client's in `originalUrl`. */
export type RawRequest = IncomingMessage & { originalUrl?: string };

/** The part of a port that Node's own request and response can serve. {@link HttpPort} describes its members. */
export abstract class NodePort implements HttpPort {
  #closeListeners: (() => void)[] | undefined;

  constructor(
    readonly request: PlatformRequest,
    readonly response: PlatformResponse,
    readonly rawRequest: RawRequest,
    readonly rawResponse: ServerResponse,
  ) {}

  abstract readonly mountPath: string;
  abstract readonly attributes: Model;
  abstract route(dispatch: Dispatch): Promise<TargetResponse>;

  get method(): string {
    return this.rawRequest.method ?? 'GET';
  }

  get url(): string {
    return this.rawRequest.originalUrl ?? this.rawRequest.url ?? '/';
  }

  get headers(): IncomingHttpHeaders {
    return this.rawRequest.headers;
  }

  get origin(): string {
    const { protocol, host } = this.request as { protocol?: string; host?: string };
    const encrypted = (this.rawRequest.socket as Partial<TLSSocket> | undefined)?.encrypted;
    return `${protocol ?? (encrypted ? 'https' : 'http')}://${host ?? this.headers.host}`;
  }

  get params(): HttpPort['params'] {
    return (this.request as { params?: Model }).params;
  }

  get dispatch(): Dispatch | undefined {
    return dispatchOf(this.rawRequest);
  }

  get headersSent(): boolean {
    return this.rawResponse.headersSent;
  }

  get closed(): boolean {
    return this.rawResponse.destroyed || this.rawResponse.writableEnded || this.rawRequest.socket?.destroyed === true;
  }

  get status(): number {
    return this.response.statusCode;
  }

  set status(code: number) {
    this.response.statusCode = code;
  }

  /** Whether the response is going to set a cookie, as far as that is known before it is sent. */
  get setsCookie(): boolean {
    return this.getHeader('set-cookie') !== undefined;
  }

  getHeader(name: string): HeaderValue | undefined {
    return this.rawResponse.getHeader(name);
  }

  setHeader(name: string, value: HeaderValue | undefined): void {
    if (value === undefined) this.rawResponse.removeHeader(name);
    else this.rawResponse.setHeader(name, value);
  }

  onClose(listener: () => void): void {
    if (this.closed) return listener();
    if (this.#closeListeners) return void this.#closeListeners.push(listener);
    // One listener calls them all, since Node warns of a leak at the eleventh, and a page may include more parts than
    // that.
    const listeners = (this.#closeListeners = [listener]);
    const notify = (): void => listeners.splice(0).forEach((each) => each());
    // The response of a Lambda adapter finishes, but never closes.
    this.rawResponse.once('close', notify).once('finish', notify);
  }

  /** Sends the body and waits until the response is over. Rejects if the body is a stream that fails midway. */
  async write(body: Body | undefined): Promise<void> {
    const stream = body instanceof Readable ? body : undefined;
    if (this.closed) return void stream?.destroy();
    const over = new Promise<void>((resolve, reject) => {
      finished(this.rawResponse, () => resolve());
      this.onClose(resolve);
      stream?.once('error', (error) => {
        reject(error);
        this.abort(error);
      });
    });
    try {
      if (stream?.errored) throw stream.errored;
      // A view that has begun to write to the response itself also ends it.
      if (this.headersSent) void (body === undefined || this.sendRaw(body));
      else if (stream && [204, 205, 304].includes(this.status)) this.send(undefined);
      else this.send(stream && this.method === 'HEAD' ? Readable.from([]) : body);
      await over;
    } finally {
      stream?.destroy();
    }
  }

  /** Breaks the response off, which is the only way left to tell the client that the body is incomplete. */
  abort(error: unknown): void {
    const response = this.rawResponse;
    // A Lambda adapter's stand-in for a socket cannot close. The adapter waits for the response to finish or fail.
    if (response.socket && !('emit' in response.socket) && response.listenerCount('error') > 0) {
      response.emit('error', error);
    }
    // Without the error, HTTP/2 would end the stream as if it were whole.
    response.destroy(this.rawRequest.httpVersionMajor === 2 ? (error as Error) : undefined);
  }

  /** Sends through the platform, so that its ETags, compression and hooks apply. */
  send(body: Body | undefined): void {
    this.sendRaw(body);
  }

  private sendRaw(body: Body | undefined): void {
    if (body instanceof Readable) sendStream(body, this.rawResponse);
    else this.rawResponse.end(body);
  }
}
