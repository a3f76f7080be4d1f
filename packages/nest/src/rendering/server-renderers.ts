import { splitUrl, type ViewRuntime } from '#core';
import { findOnServer, responseOf } from '../platform/request-link.js';
import type { Platform } from '../platform/platform.js';

// Registered, so that the ESM and CommonJS builds find the same list.
const APPLICATIONS = Symbol.for('nest-view-resolution.applications');

/** One of the Nest applications on an Express application or Fastify instance. */
interface Application {
  readonly renderer: object;
  readonly runtime: ViewRuntime;
  readonly platform: Platform;
}

/** Lets {@link findRenderer} find an application's `ViewRenderer`. Call it just before its routes are added. */
export function addRenderer(server: { [APPLICATIONS]?: Application[] }, application: Application): void {
  (server[APPLICATIONS] ??= []).push(application);
}

/** The `ViewRenderer` for a request. Of several applications on one server, the global prefix tells which is meant. */
export function findRenderer(request: object): object | undefined {
  const applications = (findOnServer(request, APPLICATIONS) ?? []) as readonly Application[];
  const owner = applications.length > 1 ? applications.find((each) => ownsPath(each, request)) : undefined;
  return (owner ?? applications[0])?.renderer;
}

function ownsPath({ runtime: { globalPrefix }, platform }: Application, request: object): boolean {
  const { url, mountPath, method } = platform.portOf(request, responseOf(request) ?? {});
  const path = splitUrl(url).path.slice(mountPath.length) || '/';
  return globalPrefix.matchIn(path, method) !== undefined || globalPrefix.excludes(path, method);
}
