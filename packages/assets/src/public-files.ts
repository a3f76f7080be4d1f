import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';

/** A file that may be served. */
export interface ListedFile {
  /** Its path within the folder, with forward slashes and composed accents (NFC). */
  readonly name: string;
  /** Where it was found, which may be a symbolic link or below one. */
  readonly path: string;
  /** Where it is, with every link resolved. */
  readonly realPath: string;
  readonly stats: Stats;
}

/**
 * Yields the files below a folder, except dotfiles and the contents of dot folders. A missing folder yields nothing.
 *
 * The folder itself may be a symbolic link, as pnpm's packages are. A link inside the folder is followed only if its
 * target is also inside and is not hidden. `onRefusedLink` is called for every other link.
 */
export function* publicFilesIn(folder: string, onRefusedLink: (path: string) => void): Generator<ListedFile> {
  const root = unlessMissing(() => realpathSync.native(folder));
  if (root !== undefined) yield* walk(root, folder, '', [root]);

  function* walk(realFolder: string, path: string, prefix: string, ancestors: string[]): Generator<ListedFile> {
    for (const entry of unlessMissing(() => readdirSync(realFolder, { withFileTypes: true })) ?? []) {
      if (entry.name.startsWith('.')) continue;
      const found = { name: prefix + entry.name.normalize(), path: join(path, entry.name) };
      const realPath = entry.isSymbolicLink() ? targetOf(found.path) : join(realFolder, entry.name);
      if (realPath === undefined || ancestors.includes(realPath)) {
        onRefusedLink(found.path);
        continue;
      }
      const stats = unlessMissing(() => statSync(realPath));
      if (stats?.isFile()) yield { ...found, realPath, stats };
      else if (stats?.isDirectory()) yield* walk(realPath, found.path, `${found.name}/`, [...ancestors, realPath]);
    }
  }

  function targetOf(link: string): string | undefined {
    const target = unlessMissing(() => realpathSync.native(link));
    const steps = root === undefined || target === undefined ? undefined : pathWithin(root, target)?.split(sep);
    return steps?.every((step) => !step.startsWith('.')) ? target : undefined;
  }
}

/** The path from `folder` down to `path`; `undefined` if `path` is outside the folder. */
export function pathWithin(folder: string, path: string): string | undefined {
  const within = relative(folder, path);
  return isAbsolute(within) || within.split(sep)[0] === '..' ? undefined : within;
}

/** Whether a file system error means that nothing is at the path. */
export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/** Calls `read`, and returns `undefined` if its file is missing. An editor or a build can remove a file at any time. */
export function unlessMissing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
