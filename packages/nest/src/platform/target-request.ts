import { once } from 'node:events';
import { IncomingMessage } from 'node:http';
import type { Dispatch } from '#core';
import { targetHeaders } from './target-headers.js';

const DISPATCH = Symbol('dispatch');

/**
 * Properties that a target never takes from its sender: the router's position, and what each request has its own of.
 */
const NOT_CARRIED = new Set(
  'app baseUrl headers hosts next originalUrl params query raw res route url _parsedOriginalUrl _parsedUrl additionalHeaders'.split(
    ' ',
  ),
);

/** The forward or include that made this request; `undefined` for a client's own. */
export function dispatchOf(request: IncomingMessage): Dispatch | undefined {
  return (request as { [DISPATCH]?: Dispatch })[DISPATCH];
}

/** Whether a property holds the sender's body, and this target must not get the body. */
export function isWithheld(key: string, dispatch: Dispatch | undefined): boolean {
  return dispatch?.withoutBody === true && ['body', 'rawBody', 'file', 'files'].includes(key);
}

function isBodySpent(request: IncomingMessage): boolean {
  return request.readableEnded || request.readableDidRead;
}

/**
 * The request as the target of a forward or an include receives it.
 *
 * It must be a new object. Nest and the platforms remember by request which middleware has run, so routing the
 * same object again would skip the target's middleware.
 */
export async function createTargetRequest(source: IncomingMessage, dispatch: Dispatch): Promise<IncomingMessage> {
  const spent = dispatch.withoutBody || isBodySpent(source);
  const request = new IncomingMessage(source.socket);
  const given = { ...dispatch.headers };
  if (spent && /^multipart\//i.test(given['content-type'] ?? '')) {
    // The files have been read. An upload interceptor on the target must not look for them again.
    delete given['content-length'];
    delete given['transfer-encoding'];
  }
  Object.assign(request, {
    [DISPATCH]: dispatch,
    method: dispatch.method,
    url: dispatch.url,
    ...targetHeaders(given, source.rawHeaders ?? []),
    httpVersion: '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: 1,
    // The socket belongs to the client's request: this one neither reads from it nor closes it.
    _read: spent ? () => {} : readerOf(source, request),
    _destroy: destroyerOf(request),
  });
  // The page of a refused form is a GET. Middleware such as method-override must not turn it back into the submission.
  if (dispatch.withoutBody) {
    Object.defineProperty(request, 'method', {
      get: () => dispatch.method,
      set: () => {},
      enumerable: true,
      configurable: true,
    });
  }
  carryOver(source, request, (key) => key in request || isWithheld(key, dispatch));
  if (spent) {
    end(request, source);
    await once(request.resume(), 'end');
  }
  return request;
}

/** Gives the target what middleware, guards and the handler have put on the request: user, body, files and so on. */
export function carryOver(source: object, target: object, skips: (key: string) => boolean): void {
  for (const key of Object.keys(source)) {
    if (!NOT_CARRIED.has(key) && !skips(key)) Reflect.set(target, key, Reflect.get(source, key));
  }
}

/**
 * Makes the target's property read and write the source's. So if the target regenerates the session, the new one is
 * saved.
 */
export function share(source: object, target: object, key: string): void {
  const get = (): unknown => Reflect.get(source, key);
  const set = (value: unknown): void => void Reflect.set(source, key, value);
  Object.defineProperty(target, key, { get, set, enumerable: true, configurable: true });
}

/** Calls `listener` after each assignment to the property, until the function that this returns is called. */
export function watch<Value>(target: object, key: string, listener: (value: Value | undefined) => void): () => void {
  let value = Reflect.get(target, key) as Value | undefined;
  const set = (assigned: Value | undefined): void => listener((value = assigned));
  Object.defineProperty(target, key, { get: () => value, set, enumerable: true, configurable: true });
  return () => void Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Streams a body that nobody has read yet to the target, once the target starts to read. */
function readerOf(source: IncomingMessage, target: IncomingMessage): () => void {
  let started = false;
  return () => {
    if (!started) {
      started = true;
      if (source.readableEnded) return end(target, source);
      const pass = (chunk: Buffer): void => void (target.push(chunk) || source.pause());
      source.on('data', pass).once('end', () => {
        // HTTP/2 ends the body of a request that the client has cancelled, as if it were whole.
        if (source.aborted) abortRequest(target);
        else end(target, source);
      });
      // What the target leaves unread is discarded, or the connection could take no further request.
      target.once('close', () => source.off('data', pass).resume());
    }
    source.resume();
  };
}

/** Tells the target that its client has left, as Node's server does. */
export function abortRequest(request: IncomingMessage): void {
  request.destroy(Object.assign(new Error('aborted'), { code: 'ECONNRESET' }));
}

/** Node's own `_destroy`, without closing the socket. */
function destroyerOf(request: IncomingMessage): IncomingMessage['_destroy'] {
  return (error, done) => {
    if (error && !request.readableEnded) Object.assign(request, { aborted: true }).emit('aborted');
    // An 'error' event that nobody listens to would end the process.
    done(request.listenerCount('error') > 0 ? error : null);
  };
}

function end(request: IncomingMessage, source: IncomingMessage): void {
  const { trailers = {}, rawTrailers = [] } = source as Partial<IncomingMessage>;
  Object.assign(request, { complete: true, trailers, rawTrailers }).push(null);
}
