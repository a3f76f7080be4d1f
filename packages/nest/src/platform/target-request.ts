import { once } from 'node:events';
import { IncomingMessage } from 'node:http';
import type { Dispatch } from '#core';

const DISPATCH = Symbol('dispatch');

/** Properties that say where a request is in the router, or that each request has of its own. */
const NOT_CARRIED = new Set(
  'app baseUrl headers hosts next originalUrl params query raw res route url _parsedOriginalUrl _parsedUrl additionalHeaders'.split(
    ' ',
  ),
);

export function dispatchOf(request: IncomingMessage): Dispatch | undefined {
  return (request as { [DISPATCH]?: Dispatch })[DISPATCH];
}

function isBodySpent(request: IncomingMessage): boolean {
  return request.readableEnded || request.readableDidRead;
}

/**
 * The request as the target of a forward or an include receives it.
 *
 * It must be a new object. Nest and the platforms remember by request which middleware has run, so a second way of
 * the same object through the router would skip the target's.
 */
export async function createTargetRequest(source: IncomingMessage, dispatch: Dispatch): Promise<IncomingMessage> {
  const spent = isBodySpent(source);
  const request = new IncomingMessage(source.socket);
  const headers = Object.entries(dispatch.headers).filter(([name]) => !name.startsWith(':'));
  request.headers = { host: dispatch.headers[':authority'] as string | undefined, ...Object.fromEntries(headers) };
  if (spent && /^multipart\//i.test(request.headers['content-type'] ?? '')) {
    // The files have been read. An upload interceptor on the target must not look for them again.
    delete request.headers['content-length'];
    delete request.headers['transfer-encoding'];
  }
  Object.assign(request, {
    [DISPATCH]: dispatch,
    method: dispatch.method,
    url: dispatch.url,
    rawHeaders: Object.entries(request.headers).flatMap(([name, value]) =>
      value === undefined ? [] : [name, String(value)],
    ),
    httpVersion: '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: 1,
    // The socket belongs to the client's request: this one neither reads from it nor closes it.
    _read: spent ? () => {} : readerOf(source, request),
    _destroy: (_error: Error | null, done: () => void) => done(),
  });
  carryOver(source, request, (key) => key in request);
  if (spent) {
    end(request);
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

/** Makes the target's property the source's own, so that a session which the target regenerates is the one saved. */
export function share(source: object, target: object, key: string): void {
  if (Reflect.get(source, key) == null) return;
  const get = (): unknown => Reflect.get(source, key);
  const set = (value: unknown): void => void Reflect.set(source, key, value);
  Object.defineProperty(target, key, { get, set, enumerable: true, configurable: true });
}

/** A body that nobody has read yet flows to the target once it asks. */
function readerOf(source: IncomingMessage, target: IncomingMessage): () => void {
  let started = false;
  return () => {
    if (!started) {
      started = true;
      if (source.readableEnded) return end(target);
      const pass = (chunk: Buffer): void => void (target.push(chunk) || source.pause());
      source.on('data', pass).once('end', () => end(target));
      // What the target leaves unread is discarded, or the connection could take no further request.
      target.once('close', () => source.off('data', pass).resume());
    }
    source.resume();
  };
}

function end(request: IncomingMessage): void {
  request.complete = true;
  request.push(null);
}
