import type { AsyncResource } from 'node:async_hooks';
import type { Model, RequestState } from '#core';
import type { NodePort } from './node-port.js';

/** A request's state in a Nest application, where the port is always Node's. */
export interface NodeRequestState extends RequestState {
  port: NodePort;
  /** The async context in which the handler was called, if its response can stay open, as for server-sent events. */
  asyncContext?: AsyncResource;
  /** The call of a handler that has `@ViewModel()` or `@FormView`, once it has begun. */
  call?: { readonly viewModel: Model | undefined };
}

// Registered, so that the ESM and CommonJS builds find the same state.
const STATE = Symbol.for('nest-view-resolution.state');

type Carrier = { [STATE]?: NodeRequestState };

/** The state of a request, as Nest hands it to anything, if the library has seen the request. */
export function findState(request: object): NodeRequestState | undefined {
  return carrierOf(request)[STATE];
}

export function keepState(request: object, state: NodeRequestState): NodeRequestState {
  return (carrierOf(request)[STATE] = state);
}

/** Fastify gives middleware Node's request, and everything else its own wrapper of that. */
function carrierOf(request: object): Carrier {
  // Express middleware may keep a body in `raw`, but only a real request is a stream.
  return ('pipe' in request ? request : (request as { raw?: object }).raw) ?? request;
}
