import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles } from '#core';
import { LIBRARY, type Project } from '../project/project.js';
import { ancestorsOf } from './folders.js';

/** What well-known packages put in `locals`, in case their source does not show it. */
const KNOWN: Readonly<Record<string, string>> = {
  '@ministryofjustice/hmpps-connect-dps-components': 'feComponents',
  'express-flash': 'messages',
  i18n: '__ __n __l __h __mf locale getLocale getLocales getCatalog',
  'i18next-http-middleware': 't exists i18n language languageDir resolvedLanguage',
  lusca: '_csrf',
  'nestjs-i18n': 'i18nLang t',
};

const WRITE = /\blocals\.([\w$]+)\s*(?:\?\?|\|\|)?=(?!=)/g;

/** The names that the imported packages put in `locals`. Their JavaScript is searched as text, and never run. */
export function localsOfPackages({ packages, folder }: Project): string[] {
  const names = new Set([...packages.keys()].flatMap((path) => /^(?:@[^/]+\/)?\w[^/]*/.exec(path) ?? []));
  names.delete(LIBRARY);
  return [...names].flatMap((name) => {
    const root = ancestorsOf(folder)
      .map((each) => join(each, 'node_modules', name))
      .find((each) => existsSync(join(each, 'package.json')));
    const written = root && mayBeMiddleware(root) ? scriptsIn(root).flatMap(localsIn) : [];
    return [...(KNOWN[name]?.split(' ') ?? []), ...written];
  });
}

/** Searching every package would be slow, and middleware names Express or itself somewhere in its manifest. */
function mayBeMiddleware(root: string): boolean {
  return /express\b|middleware/i.test(readFileSync(join(root, 'package.json'), 'utf8'));
}

function scriptsIn(folder: string): string[] {
  return listFiles(folder)
    .filter((file) => /\.[cm]?js$/.test(file) && !/(?:^|\/)(?:tests?|examples?)\//.test(file))
    .map((file) => join(folder, file));
}

function localsIn(script: string): string[] {
  return [...readFileSync(script, 'utf8').matchAll(WRITE)].map(([, name = '']) => name);
}
