import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import { sep } from 'node:path';
import { ViewResolutionError } from '#core';
import { publicFilesIn, unlessMissing, type ListedFile } from './public-files.js';

/** A file as it was when its folder was last read. */
export interface AssetFile extends Omit<ListedFile, 'stats'> {
  readonly size: number;
  /** From {@link stampOf}. */
  readonly stamp: string;
  /** A hash of the contents only, so that it is the same on every machine. */
  readonly hash: string;
}

const CHUNK_BYTES = 64 * 1024;

/**
 * The files of one folder, and the folder's version. A request's path is only looked up in this list and is never
 * joined to a path on disk, so `..` and its encodings cannot reach another file.
 */
export class AssetFolder {
  /** The folder is in `node_modules`, and is not a link to a package of the same workspace. */
  readonly isInstalled: boolean;
  #files = new Map<string, AssetFile>();
  #version = '';

  /** @param isReadOnce Changes on disk after start-up are ignored, as they are in production. */
  constructor(
    readonly path: string,
    private readonly isReadOnce: boolean,
    private readonly warn: (message: string) => void,
  ) {
    this.#read();
    this.isInstalled = (unlessMissing(() => realpathSync.native(path)) ?? '').split(sep).includes('node_modules');
  }

  /** A hash of the names and contents of all the files. */
  get version(): string {
    return this.#version;
  }

  get names(): string[] {
    return [...this.#files.keys()];
  }

  /** Whether the folder had this file when it was last read. */
  has(name: string): boolean {
    return this.#files.has(name);
  }

  /** Looks a file up. Unless `isReadOnce`, the folder is read again if the file is unknown or has changed. */
  find(name: string): AssetFile | undefined {
    const known = this.#files.get(name);
    if (this.isReadOnce || (known && unlessMissing(() => stampOf(statSync(known.path))) === known.stamp)) return known;
    this.#read();
    return this.#files.get(name);
  }

  /** Reads the folder again, unless `isReadOnce`. */
  refresh(): void {
    if (!this.isReadOnce) this.#read();
  }

  #read(): void {
    try {
      this.#files = this.#hashFiles();
    } catch (cause) {
      const message = `The assets in ${this.path} cannot be read: ${(cause as Error).message}`;
      throw new ViewResolutionError('FILE_UNREADABLE', message, { cause });
    }
    const version = createHash('sha256');
    for (const name of this.names.sort()) version.update(`${name}\0${this.#files.get(name)?.hash}\0`);
    this.#version = version.digest('hex').slice(0, 12);
  }

  /** Reads only the files that are new or have changed. */
  #hashFiles(): Map<string, AssetFile> {
    const files = new Map<string, AssetFile>();
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (const { name, path, realPath, stats } of publicFilesIn(this.path, (link) => this.#warnOfLink(link))) {
      const stamp = stampOf(stats);
      const known = this.#files.get(name);
      const hash = known?.stamp === stamp ? known.hash : unlessMissing(() => hashOf(realPath, chunk));
      if (hash !== undefined) files.set(name, { name, path, realPath, size: stats.size, stamp, hash });
    }
    return files;
  }

  #warnOfLink(link: string): void {
    this.warn(
      `The symbolic link ${link} is not served, because it leads out of ${this.path}, to a dotfile, in a circle or ` +
        'nowhere. To serve another folder, name it in assets.mounts.',
    );
  }
}

/**
 * A fingerprint that changes when a file is written or replaced. It leaves out the ctime, which changes whenever pnpm
 * makes another hard link to the file.
 */
export function stampOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs}`;
}

/** Reads through one buffer, so that memory does not grow with the file. */
function hashOf(file: string, chunk: Buffer): string {
  const hash = createHash('sha256');
  const descriptor = openSync(file, 'r');
  try {
    for (let length; (length = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest().toString('base64url', 0, 18);
}
