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
  /** Of the contents alone, so that it is the same on every machine. */
  readonly hash: string;
}

const CHUNK_BYTES = 64 * 1024;

/**
 * The files of one folder, and its version. A request's path is only ever a key into this list, never a path on disk,
 * so no spelling of it can reach another file.
 */
export class AssetFolder {
  /** The folder is in `node_modules`, and is not a link to a package of the same workspace. */
  readonly isInstalled: boolean;
  #files = new Map<string, AssetFile>();
  #version = '';

  /** @param isFixed The folder is read once, as in production. */
  constructor(
    readonly path: string,
    private readonly isFixed: boolean,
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

  /** The file of this name. Unless the folder is fixed, it is the file as it is now. */
  find(name: string): AssetFile | undefined {
    const known = this.#files.get(name);
    if (this.isFixed || (known && unlessMissing(() => stampOf(statSync(known.path))) === known.stamp)) return known;
    this.#read();
    return this.#files.get(name);
  }

  /** Takes in what has changed on disk, unless the folder is fixed. */
  refresh(): void {
    if (!this.isFixed) this.#read();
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

/** A text that changes when a file is written or replaced. It has no ctime, which pnpm's hard links keep changing. */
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
