import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isFolder } from '../application/folders.js';
import { CannotCheck } from '../project/cannot-check.js';
import type { GivenFolders } from '../sites/read-application.js';

export const USAGE = `Usage: nest-view-resolution check [options]

Checks Nunjucks templates against the TypeScript that renders them, without running the application.

  -p, --project <path>     The tsconfig.json, or its folder (default: tsconfig.json)
  --views <folder>         A folder of views that cannot be read from the code; repeatable
  --search-path <folder>   A folder for extends, include and import; repeatable
  -w, --watch              Check again after each change
  --json                   Print the result as one line of JSON
  -h, --help               Print this text

Exit status: 0 with no error, 1 with an error, 2 if it could not check.`;

export interface CheckOptions extends GivenFolders {
  readonly project: string;
  readonly watch: boolean;
  readonly json: boolean;
}

const OPTIONS = {
  project: { type: 'string', short: 'p', default: 'tsconfig.json' },
  views: { type: 'string', multiple: true },
  'search-path': { type: 'string', multiple: true },
  watch: { type: 'boolean', short: 'w', default: false },
  json: { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h', default: false },
} as const;

/** The options on a command line, or `undefined` if it asks for help. */
export function readArguments(args: readonly string[]): CheckOptions | undefined {
  const refuse = (reason: string): never => {
    throw new CannotCheck(`${reason}\n\n${USAGE}`);
  };
  const parse = () => {
    try {
      return parseArgs({ args: [...args], options: OPTIONS, allowPositionals: true });
    } catch (error) {
      return refuse(`${(error as Error).message.split('. ')[0]}.`);
    }
  };
  const { values, positionals } = parse();
  if (values.help) return undefined;
  if (positionals.length === 0) refuse('Name a command.');
  if (positionals.join(' ') !== 'check') refuse(`Unknown command "${positionals.join(' ')}".`);
  const foldersOf = (option: 'views' | 'search-path'): string[] =>
    (values[option] ?? []).map((path) => {
      if (!isFolder(path)) throw new CannotCheck(`--${option} names ${path}, which is not a folder.`);
      return resolve(path);
    });
  const { project, watch, json } = values;
  return { project: resolve(project), views: foldersOf('views'), searchPaths: foldersOf('search-path'), watch, json };
}
