import { extname, relative, resolve, sep } from 'node:path';
import { findFile } from '../files/find-file.js';

/** The members of Express's `View` that engines read from their `this`. */
export interface ExpressView {
  /** The file's path below the folder, without its extension. */
  readonly name: string;
  /** With the dot. */
  readonly ext: string;
  /** The extension without the dot. */
  readonly defaultEngine: string;
  /** Express's `views` setting: a folder, or a list of them. */
  readonly root: unknown;
  /** The file's absolute path. */
  readonly path: string;
  /** The absolute path of another template, named with its extension. */
  lookup(name: string): string | undefined;
}

/** The `this` that Express would give the engine, for `file` in the folder `root`. */
export function expressViewOf(file: string, root: string, views: unknown): ExpressView {
  const ext = extname(file);
  const below = (path: string): string => relative(root, resolve(root, path)).replaceAll(sep, '/');
  return {
    get name() {
      return below(file.slice(0, file.length - ext.length));
    },
    ext,
    defaultEngine: ext.slice(1),
    root: views,
    path: file,
    lookup: (name) => findFile(root, below(name)),
  };
}
