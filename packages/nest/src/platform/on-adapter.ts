import type { HttpAdapterHost } from '@nestjs/core';

/**
 * Calls `join` as soon as the application has an HTTP adapter, which a testing module gets after its providers.
 * Nest 11.0 cannot tell of that moment, so whoever must be joined tries again when the module is configured.
 */
export function onAdapter(host: HttpAdapterHost, join: () => unknown): void {
  if (host.httpAdapter) join();
  else (host as Partial<HttpAdapterHost>).init$?.subscribe(() => host.httpAdapter && join());
}
