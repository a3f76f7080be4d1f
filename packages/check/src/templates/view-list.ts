import { isAbsolute, join, posix, relative, resolve, sep } from 'node:path';
import { listFiles } from '#core';
import { isInside } from '../application/folders.js';
import type { Setup } from '../application/setups.js';
import { append } from '../code/syntax-index.js';
import { HOLE } from '../values/value.js';
import { isVendored } from './template.js';

const NUNJUCKS_FILE = /\.(?:njk|nunj|nunjucks|nj)$/;
const LOCALE_ENDING = /_[a-z]{2,3}(?:_[A-Z][a-z]{3})?(?:_(?:[A-Z]{2}|\d{3}))?(?=\.[^/]*$)/;

/** The application's files under the roots of one setup, and the views that they are. */
export class ViewList {
  /** The files by their path below a root. A localized file is also under the path without its locale. */
  readonly #files = new Map<string, string[]>();
  /** The files that are templates by their extension. */
  readonly templates: string[] = [];

  constructor(
    private readonly setup: Setup,
    outDir: string | undefined,
  ) {
    const suffixes = setup.suffixes.filter((suffix) => suffix !== '');
    for (const root of setup.roots.paths.filter((path) => !isVendored(path + sep))) {
      const copies = outDir && !isInside(root, outDir) ? resolve(outDir) : undefined;
      for (const path of listFiles(root)) {
        const file = join(root, path);
        if ((copies && isInside(file, copies)) || /\.[cm]?[jt]sx?$/.test(path)) continue;
        append(this.#files, path, file);
        if (setup.isLocalized && LOCALE_ENDING.test(path)) append(this.#files, path.replace(LOCALE_ENDING, ''), file);
        if (NUNJUCKS_FILE.test(path) || suffixes.some((suffix) => path.endsWith(suffix))) this.templates.push(file);
      }
    }
  }

  /** The files that a view's name may stand for. */
  filesOfView(name: string): string[] {
    const { prefixes, suffixes } = this.setup;
    const files = prefixes.flatMap((prefix) => suffixes.flatMap((suffix) => this.filesAt(prefix + name + suffix)));
    return [...new Set(files)].filter((file) => !OTHER_FILE.test(file) || this.templates.includes(file));
  }

  /** The files at a path that may have holes. */
  filesAt(path: string): string[] {
    const root = isAbsolute(path) ? this.setup.roots.paths.find((each) => isInside(path, each)) : undefined;
    const below = posix.join('.', root ? relative(root, path).replaceAll(sep, '/') : path);
    if (!below.includes(HOLE)) return this.#files.get(below) ?? [];
    const parts = below.split(HOLE).map((part) => part.replace(/[^\w/]/g, '\\$&'));
    const pattern = new RegExp(`^${parts.join('.*')}$`);
    const templates = new Set(this.templates);
    return [...this.#files].flatMap(([each, files]) =>
      pattern.test(each) ? files.filter((file) => templates.has(file)) : [],
    );
  }

  /** The files that a string may name: as a view, or by the end of a longer path. */
  filesMentionedBy(text: string): string[] {
    // A path from the root without an extension is a URL.
    if (text.length > 300 || !saysEnough(text) || /^\/[^.]*$/.test(text)) return [];
    const parts = text.split('/');
    const tails = /\.\w+$/.test(text) ? parts.map((_, at) => parts.slice(at).join('/')).filter(saysEnough) : [];
    const templates = tails.flatMap((tail) => this.filesAt(tail)).filter((file) => this.templates.includes(file));
    return [...this.filesOfView(text), ...templates];
  }

  /** Whether a file has this name with any extension, such as that of another engine. */
  hasFileNamed(name: string): boolean {
    return [...this.#files.keys()].some((path) => path === name || path.startsWith(`${name}.`));
  }

  /** The names of the views, for suggestions. */
  get names(): string[] {
    return [...this.#files.keys()].map((path) => path.replace(/\.\w+$/, ''));
  }
}

/** Files that a name with an extension can reach, but that are not Nunjucks'. */
const OTHER_FILE =
  /\.(?:hbs|handlebars|ejs|pug|jade|eta|liquid|mustache|twig|json|s?css|map|png|jpe?g|gif|ico|svg|pdf)$/;

/** Whether a name with holes has enough fixed text to tell some templates from the others. */
export function saysEnough(name: string): boolean {
  return name.includes(HOLE) ? /\p{L}{2}/u.test(name.replace(/\.\w+$/, '')) : name !== '';
}
