import type { Flash } from '../runtime/flash-store.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import { locate, type RequestLocation } from '../url/request-location.js';
import type { HttpPort } from './http-port.js';

/**
 * What the library knows of one request. Guards, interceptors, filters and views all reach the same object, and it
 * outlives a rendering that fails. What belongs to a single rendering is in an `Exchange`.
 */
export class RequestState {
  /** The state of the client's own request: this one, except in the target of a forward or an include. */
  readonly root: RequestState;
  /** The flash that this request shows; `null` once it is known that there is none. */
  flash: Flash | null | undefined;
  /** On the root: a dispatch loop has been logged, so the includes around it need not log it again. */
  loopReported = false;

  #location: RequestLocation | undefined;

  constructor(
    readonly runtime: ViewRuntime,
    /** Replaced when Fastify hands over its reply, where middleware had only Node's response. */
    public port: HttpPort,
  ) {
    this.root = port.dispatch?.from.root ?? this;
  }

  get location(): RequestLocation {
    return (this.#location ??= locate(this.port, this.runtime.globalPrefix, this.runtime.settings.contextPath));
  }

  /** Whether the answer becomes part of another response. */
  get included(): boolean {
    const { dispatch } = this.port;
    return dispatch !== undefined && (dispatch.include || dispatch.from.included);
  }
}
