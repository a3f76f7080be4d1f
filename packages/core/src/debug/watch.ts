import { readdirSync, realpathSync, statSync, type Dirent, type Stats } from 'node:fs';
import { join } from 'node:path';

/** Something on disk that a page depends on. */
export type Watched =
  /** One file, which need not exist. */
  | { readonly kind: 'file'; readonly path: string }
  /** Which templates a folder has, or also what is in them. */
  | { readonly kind: 'names' | 'contents'; readonly path: string; readonly suffix: string };

/** Something watched, as it was when the page was rendered. */
export interface Stamped {
  readonly watched: Watched;
  readonly stamp: string;
}

/** A text that changes when what is watched does. Comparing these needs no watcher, so nothing is left to close. */
export function stampOf(watched: Watched): string {
  if (watched.kind === 'file') return fileStamp(watched.path);
  const names = listTemplates(watched.path, watched.suffix);
  return names.map((name) => (watched.kind === 'names' ? name : name + fileStamp(join(watched.path, name)))).join('\n');
}

/**
 * The paths of the files below a folder that have this suffix, through symbolic links too. It leaves out
 * `node_modules` and what is hidden, such as an editor's lock files.
 */
export function listTemplates(folder: string, suffix: string): string[] {
  const names: string[] = [];
  const visited = new Set<string>();
  const visit = (path: string): void => {
    for (const entry of entriesOf(join(folder, path), visited)) {
      const name = path + entry.name;
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const kind = entry.isSymbolicLink() ? statOf(join(folder, name)) : entry;
      if (kind?.isDirectory()) visit(`${name}/`);
      else if (kind?.isFile() && name.endsWith(suffix)) names.push(name);
    }
  };
  visit('');
  return names.sort();
}

/** None for a folder that is gone, or that a link leads to a second time. */
function entriesOf(folder: string, visited: Set<string>): Dirent[] {
  try {
    const real = realpathSync.native(folder);
    if (visited.has(real)) return [];
    visited.add(real);
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function fileStamp(file: string): string {
  const stats = statOf(file);
  return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : 'absent';
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
