import { readdirSync, statSync, type Stats } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, printable } from '../base/describe.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { canEscape } from './can-escape.js';
import type { FolderNames, Spellings } from './folder-names.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'EINVAL']);

/**
 * The regular file at `path` below `root`. Names match alike on every file system: letter case counts, and composed
 * and decomposed accents do not.
 *
 * @param names Keeps the listings that some lookups need. Give it where requests look files up.
 */
export function findFile(root: string, path: string, names?: FolderNames): string | undefined {
  const found = path.endsWith('/') ? undefined : findEntry(root, path, names);
  return found !== undefined && statOf(found)?.isFile() ? found : undefined;
}

/**
 * The names in the folder at `path` below `root`, in Unicode's composed form (NFC); none if there is no such folder.
 */
export function listFolder(root: string, path: string): string[] {
  const folder = findEntry(root, path);
  return folder === undefined ? [] : entriesOf(folder).map((name) => name.normalize());
}

/** The absolute path of a folder that an option names. */
export function requireFolder(folder: string, option: string): string {
  const path = resolve(folder);
  if (statOf(path)?.isDirectory()) return path;
  throw new ViewResolutionError(
    'ROOT_NOT_FOUND',
    `${option} is ${path}, which is not a folder. A relative path starts at the working directory. ` +
      'If the application runs from dist, list its templates under "assets" in nest-cli.json so that they are copied.',
  );
}

/**
 * The message for a resolver's `root` that is no folder. Start-up rejects any other missing root, so this is about the
 * default, `views`.
 */
export function explainMissingRoot(root: string): string | undefined {
  if (statOf(root)?.isDirectory()) return undefined;
  return (
    `The folder ${printable(root)} does not exist. Templates belong in "views" under the working directory, beside ` +
    '"src" or "dist", unless the option "root" names another folder. "nest build" does not copy them.'
  );
}

function statOf(path: string): Stats | undefined {
  return unlessAbsent(path, () => statSync(path, { throwIfNoEntry: false }));
}

/** The error for a file or folder that exists and cannot be read. */
export function unreadable(path: string, cause: unknown): ViewResolutionError {
  const message = `Cannot read ${path}: ${messageOf(cause)}. Check that it is deployed and that this process may read it.`;
  return new ViewResolutionError('FILE_UNREADABLE', message, { cause });
}

/** The file or folder at `path` below `root`. Names match as in {@link findFile}. */
export function findEntry(root: string, path: string, names?: FolderNames): string | undefined {
  if (canEscape(path)) return undefined;
  // An ASCII path has only one Unicode spelling, so one system call shows that it is missing.
  if (/^[ -~]*$/.test(path) && !statOf(join(root, path))) return undefined;
  let found = root;
  for (const segment of path.split('/')) {
    if (segment === '' || segment === '.') continue;
    const name = isExactName(found, segment) ? segment : listedName(found, segment, names);
    if (name === undefined) return undefined;
    found = join(found, name);
  }
  return found;
}

/**
 * Whether an entry has exactly this letter case, without listing the folder: the name exists, and the name in the
 * opposite case does not.
 */
function isExactName(folder: string, name: string): boolean {
  if (!statOf(join(folder, name))) return false;
  const otherCase = name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
  if (otherCase !== name) return !statOf(join(folder, otherCase));
  return /^[\d_-]+$/.test(name);
}

function listedName(folder: string, name: string, names: FolderNames | undefined): string | undefined {
  const list = (): Spellings => {
    const spellings = new Map<string, string[]>();
    for (const entry of entriesOf(folder)) {
      const composed = entry.normalize();
      spellings.set(composed, [...(spellings.get(composed) ?? []), entry]);
    }
    return spellings;
  };
  const onDisk = (names ? names.get(folder, statOf(folder)?.ctimeMs ?? NaN, list) : list()).get(name.normalize());
  return onDisk?.includes(name) ? name : onDisk?.[0];
}

function entriesOf(folder: string): string[] {
  return unlessAbsent(folder, () => readdirSync(folder)) ?? [];
}

function unlessAbsent<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw unreadable(path, error);
  }
}
