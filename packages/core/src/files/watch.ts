import { join } from 'node:path';
import { listFiles, statIfReadable } from './list-files.js';

/** Something on disk that a page depends on. */
export type Watched =
  /** One file, which need not exist. */
  | { readonly kind: 'file'; readonly path: string }
  /** Which templates a folder has, or also what is in them. */
  | { readonly kind: 'names' | 'contents'; readonly path: string; readonly suffix: string };

/** A watched file or folder, with its stamp from when the page was rendered. */
export interface Stamped {
  readonly watched: Watched;
  readonly stamp: string;
}

/** A text that changes when what is watched does. Comparing these needs no watcher, so nothing is left to close. */
export function stampOf(watched: Watched): string {
  if (watched.kind === 'file') return fileStamp(watched.path);
  const names = listFiles(watched.path).filter((name) => name.endsWith(watched.suffix));
  return names.map((name) => (watched.kind === 'names' ? name : name + fileStamp(join(watched.path, name)))).join('\n');
}

function fileStamp(file: string): string {
  const stats = statIfReadable(file);
  return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : 'absent';
}
