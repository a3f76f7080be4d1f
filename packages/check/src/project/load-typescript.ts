import { createRequire } from 'node:module';
import { join } from 'node:path';
import type TS from 'typescript';
import { CannotCheck } from './cannot-check.js';

/** TypeScript's compiler API. */
export type TypeScript = typeof TS;

const REMEDY = 'Install one with "npm install --save-dev typescript@6".';

/** The TypeScript that the application in `folder` uses, else the one that is installed beside this package. */
export function loadTypeScript(folder: string): TypeScript {
  for (const base of [join(folder, 'package.json'), import.meta.url]) {
    const require = createRequire(base);
    const version = versionOf(require);
    if (version === undefined) continue;
    if (/^[56]\./.test(version)) return require('typescript') as TypeScript;
    const reason = parseInt(version) > 6 ? 'has another compiler API' : 'is too old';
    throw new CannotCheck(`The check needs TypeScript 5 or 6. This project's ${version} ${reason}. ${REMEDY}`);
  }
  throw new CannotCheck(`The check needs TypeScript 5 or 6, and this project has none. ${REMEDY}`);
}

function versionOf(require: NodeJS.Require): string | undefined {
  try {
    return (require('typescript/package.json') as { version: string }).version;
  } catch {
    return undefined;
  }
}
