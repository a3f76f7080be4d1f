import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Code } from '../code/code.js';
import { elementsOf } from '../code/literals.js';
import type { Origin } from '../code/origins.js';
import { textsIn } from '../code/strings.js';
import { HOLE } from '../values/value.js';

/** The folders that an option names. */
export interface Folders {
  readonly paths: readonly string[];
  /** `false` if one of them could not be worked out, or was only guessed. */
  readonly isComplete: boolean;
}

/** Finds the folders that some expressions name, each a path or a list of paths. */
export function foldersIn(code: Code, origins: readonly Origin[]): Folders {
  const all = origins
    .flatMap((origin) => elementsOf(code, origin))
    .flatMap(({ node, callers }) =>
      textsIn(code, node, callers).map((path) => locateFolder(code, path, node.getSourceFile().fileName)),
    );
  return { paths: [...new Set(all.flatMap(({ paths }) => paths))], isComplete: all.every((each) => each.isComplete) };
}

/** Finds the source folder for a path that `writtenIn` gives to the running application. */
export function locateFolder({ project }: Code, path: string, writtenIn?: string): Folders {
  if (path.includes(HOLE)) return { paths: [], isComplete: false };
  const packageRoot = ancestorsOf(project.folder).find((folder) => existsSync(join(folder, 'package.json')));
  const candidates = [packageRoot ?? project.folder, process.cwd(), project.folder].map((base) => resolve(base, path));
  const { outDir, rootDir = join(project.folder, 'src') } = project.program.getCompilerOptions();
  // The build's copy of a folder may be missing or stale.
  const sources = candidates.flatMap((each) =>
    outDir && isInside(each, outDir) ? [rootDir, project.folder].map((base) => join(base, relative(outDir, each))) : [],
  );
  const found = [...sources, ...candidates].find(isFolder);
  if (found) return { paths: [found], isComplete: true };
  if (!writtenIn || !isAbsolute(path)) return { paths: [], isComplete: false };

  // In a bundle, `__dirname` is not where the source file is. Look for the same folder name further up.
  const ancestors = ancestorsOf(dirname(resolve(writtenIn)));
  const tail = relative(ancestors.find((folder) => isInside(path, folder)) ?? path, path);
  const guess = ancestors
    .filter((folder) => isInside(folder, packageRoot ?? project.folder))
    .map((folder) => join(folder, tail))
    .find(isFolder);
  return { paths: guess ? [guess] : [], isComplete: false };
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Whether a path is a folder itself, or below it. */
export function isInside(path: string, folder: string): boolean {
  const rest = relative(folder, path);
  return rest !== '..' && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

/** A folder and those above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}
