import type { HttpAdapterHost } from '@nestjs/core';

/**
 * Calls `join` as soon as the application has an HTTP adapter. A testing module gets its adapter after its providers
 * are created. Nest 11.0 has no event for that, so callers try again when the module is configured.
 */
export function onAdapter(host: HttpAdapterHost, join: () => unknown): void {
  if (host.httpAdapter) join();
  else (host as Partial<HttpAdapterHost>).init$?.subscribe(() => host.httpAdapter && join());
}
