import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { logger } from '../logger.js';
import { markRejectedByPipes } from '../nest-internals.js';
import type { NodePort } from '../platform/node-port.js';
import { filesIn } from './uploaded-files.js';

/**
 * Removes the files that an upload interceptor has stored for a refused form, once the response is over.
 *
 * The latest releases of Nest 11 and 12 do that themselves, for any storage. Earlier ones do not, so any file that is
 * still on disk afterwards is removed here.
 */
export function discardUploads(port: NodePort): void {
  markRejectedByPipes(port.request);
  port.onClose(() => setImmediate(() => pathsOnDisk(port.request).forEach(remove)));
}

function remove(path: string): void {
  rm(path, { force: true }).catch((error: unknown) => {
    logger.warn(`The upload of a refused form could not be removed: ${String(error)}`);
  });
}

/** Multer's disk storage gives a file these three properties. In another storage, `path` may be a URL or a key. */
function pathsOnDisk(request: object): string[] {
  const { file, files } = request as { readonly file?: unknown; readonly files?: unknown };
  return [file, files].flatMap(filesIn).flatMap(({ destination, filename, path }) => {
    const isOnDisk = typeof destination === 'string' && typeof filename === 'string';
    return isOnDisk && path === join(destination, filename) ? [path] : [];
  });
}
