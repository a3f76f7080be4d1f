import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { AssetFile } from './asset-folder.js';
import { stateOnDisk } from './state-on-disk.js';

export type Encoding = 'br' | 'gzip' | 'identity';

const MAX_BYTES = 32 * 2 ** 20;
/** An estimate of the memory that a cache entry needs beside the file's bytes. */
const ENTRY_BYTES = 512;

const ENCODERS: Record<Encoding, (bytes: Buffer) => Buffer | Promise<Buffer>> = {
  // The default quality, 11, takes seconds for a large script, and the first visitor would wait for it.
  br: (bytes) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } }),
  gzip: (bytes) => promisify(gzip)(bytes),
  identity: (bytes) => bytes,
};

/** An LRU cache of response bodies, so that a file is read and compressed only once. */
export class BodyCache {
  readonly #bodies = new LRUCache<string, Promise<Buffer | undefined>>({ maxSize: MAX_BYTES });

  /** Resolves to `undefined` if the file on disk is no longer the one that was hashed. */
  get(file: AssetFile, encoding: Encoding): Promise<Buffer | undefined> {
    const key = `${encoding} ${file.hash}`;
    const known = this.#bodies.get(key);
    if (known) return known;
    const loading = load(file, encoding);
    this.#bodies.set(key, loading, { size: file.size + ENTRY_BYTES });
    const forget = (): boolean => this.#bodies.delete(key);
    loading.then((body) => body ?? forget(), forget);
    return loading;
  }
}

async function load(file: AssetFile, encoding: Encoding): Promise<Buffer | undefined> {
  if ((await stateOnDisk(file)) !== 'same') return undefined;
  const bytes = await readFile(file.realPath);
  // A deploy may have written to the file while it was read.
  return (await stateOnDisk(file)) === 'same' ? ENCODERS[encoding](bytes) : undefined;
}
