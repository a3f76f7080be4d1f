import { serverOf } from './platform.js';

const RESPONSE = Symbol.for('nest-view-resolution.response');

interface Linked {
  readonly raw?: Linked;
  readonly res?: object;
  [RESPONSE]?: object;
}

/** Lets {@link responseOf} find the response. Express does that by itself, and Fastify does not. */
export function linkResponse(rawRequest: object, response: object): void {
  (rawRequest as Linked)[RESPONSE] = response;
}

/** The response to a request, as Nest hands it to handlers. */
export function responseOf(request: object): object | undefined {
  const { raw, res, [RESPONSE]: own } = request as Linked;
  return own ?? raw?.[RESPONSE] ?? res;
}

/** What an application has put under `key` on its Express application or Fastify instance. */
export function findOnServer(request: object, key: symbol): unknown {
  const reply = responseOf(request) as { server?: object } | undefined;
  // A router or an application mounted inside ours has ours as its parent.
  for (let server = serverOf(request) ?? reply?.server; server; server = (server as { parent?: object }).parent) {
    if (key in server) return Reflect.get(server, key);
  }
  return undefined;
}
