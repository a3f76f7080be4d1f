import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { didYouMean, isRecord, quote, ViewResolutionError } from '#core';
import { unlessMissing } from './public-files.js';

/** One record of Vite's manifest. `imports` holds keys of the manifest, and the other paths start at `outDir`. */
interface Chunk {
  readonly file: string;
  readonly name?: string;
  readonly src?: string;
  readonly isEntry?: boolean;
  readonly imports?: readonly string[];
  readonly css?: readonly string[];
  readonly assets?: readonly string[];
}

/** What a page loads for one entry, as paths within `outDir`. */
export interface EntryFiles {
  /** In cascade order: the CSS of a chunk follows the CSS of the chunks that it imports. */
  readonly styles: readonly string[];
  /** Absent if the entry is a stylesheet. */
  readonly script: string | undefined;
  readonly preloads: readonly string[];
}

/** With `build.cssCodeSplit: false`, all CSS is under this key, and no chunk refers to it. */
const ALL_CSS = 'style.css';

/** Vite's `manifest.json`, which maps each entry to its built files. */
export class ViteManifest {
  readonly #chunks: ReadonlyMap<string, Chunk>;
  readonly #hashed: ReadonlySet<string>;

  constructor(
    private readonly path: string,
    chunks: Readonly<Record<string, Chunk>>,
  ) {
    this.#chunks = new Map(Object.entries(chunks));
    this.#hashed = hashedFilesOf(Object.values(chunks));
  }

  /** Whether a file's name changes with its contents. */
  isHashed(file: string): boolean {
    return this.#hashed.has(file);
  }

  /** Throws if Vite has not built this entry. */
  filesOf(entry: string): EntryFiles {
    const own = this.#chunks.get(entry);
    if (!own?.isEntry) throw this.#noEntry(entry);
    if (own.file.endsWith('.css')) return { styles: [own.file], script: undefined, preloads: [] };
    const chunks = this.#withImports(own, new Set());
    const styles = new Set(chunks.flatMap(({ css = [] }) => css));
    const allCss = this.#chunks.get(ALL_CSS);
    if (allCss && !allCss.isEntry) styles.add(allCss.file);
    return { styles: [...styles], script: own.file, preloads: chunks.slice(0, -1).map(({ file }) => file) };
  }

  /** All that a chunk imports, directly or not, and last the chunk itself. Imports can form a circle. */
  #withImports(chunk: Chunk | undefined, seen: Set<Chunk>): Chunk[] {
    if (!chunk || seen.has(chunk)) return [];
    seen.add(chunk);
    return [...(chunk.imports ?? []).flatMap((key) => this.#withImports(this.#chunks.get(key), seen)), chunk];
  }

  #noEntry(entry: string): ViewResolutionError {
    const entries = [...this.#chunks].filter(([, { isEntry }]) => isEntry).map(([key]) => key);
    return new ViewResolutionError(
      'ASSET_NOT_FOUND',
      `${this.path} has no entry ${quote(entry)}.${didYouMean(entry, entries)} ` +
        `List it in build.rollupOptions.input of Vite's configuration, and run "vite build".`,
    );
  }
}

export function manifestPathIn(outDir: string): string {
  return join(outDir, '.vite', 'manifest.json');
}

/** Returns `undefined` if the file does not exist, and throws if it is not a valid manifest. */
export function readManifest(path: string): ViteManifest | undefined {
  try {
    const text = unlessMissing(() => readFileSync(path, 'utf8'));
    if (text === undefined) return undefined;
    const chunks: unknown = JSON.parse(text);
    if (isRecord(chunks) && Object.values(chunks).every((chunk) => isRecord(chunk) && typeof chunk.file === 'string')) {
      return new ViteManifest(path, chunks as Record<string, Chunk>);
    }
    throw new Error('It is not a list of chunks');
  } catch (cause) {
    const message = `Vite's manifest ${path} cannot be read: ${(cause as Error).message}. Run "vite build" again.`;
    throw new ViewResolutionError('FILE_UNREADABLE', message, { cause });
  }
}

export function missingManifest(path: string): ViewResolutionError {
  return new ViewResolutionError(
    'ASSET_NOT_FOUND',
    `Vite's manifest ${path} does not exist. Run "vite build", with build.manifest set to true and build.outDir the ` +
      'same as assets.vite.outDir. In development you can instead run "vite" and set assets.vite.devServer.',
  );
}

/**
 * The files whose names have a content hash. The manifest does not mark them, and a build can turn hashes off. So a
 * name counts if it ends in eight characters like a hash and is not the name of a source, as "my-carousel.js" is.
 */
function hashedFilesOf(chunks: readonly Chunk[]): Set<string> {
  const stemOf = (path: string): string => posix.parse(path).name;
  const sources = new Set(chunks.flatMap(({ name = '', src = '' }) => [posix.basename(name), stemOf(src)]));
  const files = chunks.flatMap(({ file, css = [], assets = [] }) => [file, ...css, ...assets]);
  return new Set(files.filter((file) => /[-.][\w-]{8}$/.test(stemOf(file)) && !sources.has(stemOf(file))));
}
