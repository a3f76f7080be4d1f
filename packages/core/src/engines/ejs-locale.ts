import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import type { Model } from '../base/model.js';
import { readIfPossible } from './engine-files.js';

/** The name itself, or the whole data, in which code could look any name up. */
const MAY_READ = /\blocale\b|\b(?:locals\b(?!\.)|arguments\b)/;
/** Each `include`, with its file if that is a relative path in a plain string. */
const INCLUDE = /\binclude\b(?:\(\s*(['"])([\w.][\w./-]*)\1\s*[,)])?/g;
/** With one of these, the source does not show what a template reads. */
const OBSCURING_OPTIONS = ['includer', 'localsName', 'destructuredLocals'];

/**
 * Whether the EJS template in `file`, or one that it includes, could read `locale`. In doubt, it could.
 * EJS copies every value that it is given, and reading the locale makes the response vary by `Accept-Language`.
 */
export function mayReadLocale(file: string, options: Model): boolean {
  if (OBSCURING_OPTIONS.some((name) => options[name] !== undefined)) return true;
  const views = [options.views].flat().filter((folder) => typeof folder === 'string');
  const files = new Set([file]);
  for (const each of files) {
    const source = readIfPossible(each).toString();
    if (MAY_READ.test(source)) return true;
    for (const [, , name] of source.matchAll(INCLUDE)) {
      const part = name && findPart(extname(name) ? name : `${name}.ejs`, [dirname(each), ...views]);
      if (!part) return true;
      files.add(part);
    }
  }
  return false;
}

function findPart(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
}
