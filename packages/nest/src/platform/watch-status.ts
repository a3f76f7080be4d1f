import type { ServerResponse } from 'node:http';

/** Calls `onSet` whenever the status is assigned, even to the value that it has. */
export function watchStatus(response: ServerResponse, onSet: (status: number) => unknown): void {
  // Until it is first assigned, Node's response inherits its status.
  Reflect.set(response, 'statusCode', response.statusCode);
  // HTTP/2 keeps the status behind an accessor, which must still be the one that holds it.
  const prototype = Object.getPrototypeOf(response) as object;
  const holder = Object.hasOwn(response, 'statusCode') ? { statusCode: response.statusCode } : undefined;
  Object.defineProperty(response, 'statusCode', {
    get: (): unknown => (holder ? holder.statusCode : Reflect.get(prototype, 'statusCode', response)),
    set(code: number) {
      if (holder) holder.statusCode = code;
      else Reflect.set(prototype, 'statusCode', code, response);
      onSet(code);
    },
    enumerable: true,
    configurable: true,
  });
}
