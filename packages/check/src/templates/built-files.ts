import { existsSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { ancestorsOf } from '../application/folders.js';

/**
 * Whether a build may make a file that is missing, as when it copies a design system's templates among the views. The
 * sign of that is a `.gitignore` that names the file, or a missing folder above it, without wildcards in the name.
 */
export function mayBeBuilt(file: string): boolean {
  const missing = ancestorsOf(file).filter((path) => !existsSync(path));
  return ancestorsOf(file).some((folder) => {
    const paths = missing.map((path) => `/${relative(folder, path).replaceAll(sep, '/')}`);
    return ignoredIn(folder).some((name) => paths.some((path) => path.endsWith(`/${name}`)));
  });
}

function ignoredIn(folder: string): string[] {
  const list = join(folder, '.gitignore');
  const lines = existsSync(list) ? readFileSync(list, 'utf8').split('\n') : [];
  return lines.map((line) => line.trim().replace(/^[*/]*\/|\/[*/]*$/g, '')).filter(Boolean);
}
