import { parsedFormOf, type SentPart } from '#core';
import type { NodeRequestState } from '../platform/request-state.js';
import type { WireTap } from './wire-tap.js';

/** Where a request has its form: in the body, or in the query. */
export interface FormSource {
  /** The form as it is on the request now, or `undefined` if there is no parsed form. */
  read(): object | undefined;
  /** Puts another object in the form's place on the request. */
  replace(form: object): void;
  /** The input that the page shows if no form was converted, as when the body is JSON. */
  rawInput(): unknown;
  /** The names as the client has sent them so far, if they are known. */
  sentParts(): readonly SentPart[] | undefined;
}

interface FormRequest {
  body?: unknown;
  readonly query?: object;
}

export function bodySource(state: NodeRequestState, tap: WireTap): FormSource {
  const { port } = state;
  const request = port.request as FormRequest;
  const { rawRequest: clientRequest } = (state.root as NodeRequestState).port;
  return {
    read: () => parsedFormOf(port.headers, request.body),
    replace: (form) => void (request.body = form),
    // A GET has no body, so what the visitor typed is in the query.
    rawInput: () => (isGet(state) ? request.query : request.body),
    sentParts: () => (tap.partsOf(port.rawRequest) ?? tap.partsOf(clientRequest))?.parts,
  };
}

export function querySource(state: NodeRequestState): FormSource {
  const request = state.port.request as FormRequest;
  return {
    read: () => request.query ?? {},
    // Express has a getter that parses the URL at each read.
    replace: (value) =>
      void Object.defineProperty(request, 'query', { value, writable: true, enumerable: true, configurable: true }),
    rawInput: () => request.query,
    sentParts: () => [...new URLSearchParams(state.location.query).keys()].map((name) => ({ name })),
  };
}

export function isGet({ port }: NodeRequestState): boolean {
  return port.method === 'GET' || port.method === 'HEAD';
}
