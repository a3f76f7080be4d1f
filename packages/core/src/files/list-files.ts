import { readdirSync, realpathSync, statSync, type Dirent, type Stats } from 'node:fs';
import { join } from 'node:path';

/** The `limit` for a list that only serves a "Did you mean", which is not worth reading a huge folder for. */
export const ENOUGH_TO_SUGGEST = 5000;

/**
 * The relative paths of the files below a folder, sorted. It follows symbolic links, and leaves out `node_modules`,
 * hidden files such as an editor's locks, and folders that cannot be read.
 *
 * @param limit No further folder is read once this many files and folders have been found.
 */
export function listFiles(folder: string, limit = Infinity): string[] {
  const files: string[] = [];
  const folders = [''];
  const visited = new Set<string>();
  for (const path of folders) {
    if (files.length + folders.length > limit) break;
    for (const entry of entriesOf(join(folder, path), visited)) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const name = path + entry.name;
      const kind = entry.isSymbolicLink() ? statIfReadable(join(folder, name)) : entry;
      if (kind?.isDirectory()) folders.push(`${name}/`);
      else if (kind?.isFile()) files.push(name);
    }
  }
  return files.sort();
}

/** The file's status, or `undefined` if it is missing or cannot be read. */
export function statIfReadable(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Gives no entries for a folder that is gone, or that a symbolic link leads to a second time. */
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
