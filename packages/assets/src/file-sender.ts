import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { contentType } from 'mime-types';
import Negotiator from 'negotiator';
import send from 'send';
import vary from 'vary';
import type { AssetFile } from './asset-folder.js';
import { BodyCache, type Encoding } from './body-cache.js';
import type { FoundAsset } from './find-asset.js';
import { stateOnDisk } from './state-on-disk.js';

/** Up to this size, any file is kept in memory. */
const SMALL_BYTES = 64 * 2 ** 10;
const COMPRESSED_BYTES = { from: 2 ** 10, to: 8 * 2 ** 20 };
const COMPRESSIBLE = /^text\/|[/+](?:json|xml|javascript|wasm|ttf|otf)(?:;|$)/;

/**
 * `send` would derive ETag and Last-Modified from a file's modification time. That time differs between servers, and
 * some deploys give every file the same time, so the ETag is the file's hash instead.
 */
const SEND_OPTIONS = {
  cacheControl: false,
  etag: false,
  lastModified: false,
  index: false,
  dotfiles: 'allow',
} as const;

/**
 * Sends a file. Assets bypass the application's compression middleware, so text is compressed here. Small or compressed
 * files are sent from memory. Large files, range requests and conditional requests are left to the `send` package.
 */
export class FileSender {
  readonly #bodies = new BodyCache();

  constructor(private readonly warn: (message: string) => void) {}

  async send({ file, caching }: FoundAsset, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const type = contentType(extname(file.name)) || 'application/octet-stream';
    const compresses =
      COMPRESSIBLE.test(type) && file.size >= COMPRESSED_BYTES.from && file.size <= COMPRESSED_BYTES.to;
    const encoding = compresses ? encodingFor(request) : 'identity';
    response.setHeader('Content-Type', type);
    response.setHeader('Cache-Control', caching);
    if (compresses) vary(response, 'Accept-Encoding');

    const fitsMemory = encoding !== 'identity' || file.size <= SMALL_BYTES;
    const body = fitsMemory && wantsWholeBody(request, file) ? await this.#bodies.get(file, encoding) : undefined;
    if (!body) return this.#stream(file, request, response);
    response.setHeader('ETag', `${encoding === 'identity' ? '' : 'W/'}"${file.hash}"`);
    response.setHeader('Content-Length', body.length);
    if (encoding === 'identity') response.setHeader('Accept-Ranges', 'bytes');
    else response.setHeader('Content-Encoding', encoding);
    if (request.method === 'HEAD') response.end();
    else response.end(body);
  }

  async #stream(file: AssetFile, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const state = await stateOnDisk(file);
    if (state !== 'same') {
      this.warn(`The asset ${file.path} has changed since it was hashed. Restart the application after a deploy.`);
      if (state === 'gone') return sendStatus(response, 404);
      response.setHeader('Cache-Control', 'no-store');
    } else {
      response.setHeader('ETag', `"${file.hash}"`);
    }
    // No Last-Modified is sent, so If-Unmodified-Since must be ignored. `send` would answer it with 412.
    delete request.headers['if-unmodified-since'];
    await new Promise((resolve, reject) => {
      response.once('close', resolve);
      // `send` decodes the path. It must allow dots, since pnpm keeps its packages in ".pnpm".
      send(request, encodeURIComponent(file.realPath), SEND_OPTIONS)
        .on('error', (error: Error & { status: number }) =>
          error.status < 500 ? resolve(sendStatus(response, error.status)) : reject(error),
        )
        .pipe(response);
    });
  }
}

/** Sends an error status that no cache may store. If headers have been sent already, it closes the connection. */
export function sendStatus(response: ServerResponse, status: number): void {
  if (response.headersSent) return void response.destroy();
  const text = STATUS_CODES[status] ?? '';
  response.removeHeader('ETag');
  if (status !== 416) response.removeHeader('Content-Range');
  response.statusCode = status;
  response.setHeader('Content-Type', 'text/plain; charset=utf-8');
  response.setHeader('Content-Length', text.length);
  response.setHeader('Cache-Control', 'no-store');
  response.end(text);
}

function encodingFor(request: IncomingMessage): Encoding {
  const accepted = new Negotiator(request).encodings(['br', 'gzip']);
  return accepted.includes('br') ? 'br' : accepted.includes('gzip') ? 'gzip' : 'identity';
}

/** Whether the request has no range or condition that could make the status 206, 304 or 412. */
function wantsWholeBody({ headers }: IncomingMessage, { hash }: AssetFile): boolean {
  const cachedTags = headers['if-none-match'];
  return !headers.range && !headers['if-match'] && cachedTags !== '*' && !cachedTags?.includes(hash);
}
