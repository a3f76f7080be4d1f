import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkOptions, invalidOption, is, isProduction, requireFolder, type AssetOptions, type Rules } from '#core';
import { pathWithin } from './public-files.js';

/** The option `assets`, checked and with its defaults. Folders are absolute, and no URL ends in a slash. */
export interface AssetSettings {
  readonly root: string;
  readonly mounts: ReadonlyMap<string, string>;
  readonly path: string;
  /** `''` without a CDN. */
  readonly origin: string;
  readonly vite: { readonly outDir: string; readonly devServer: string | undefined } | undefined;
  readonly production: boolean;
}

const matching = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value);

const httpUrl = (pattern: RegExp) => (value: unknown) => matching(pattern)(value) && URL.canParse(value as string);

const RULES: Rules<AssetOptions> = {
  root: is.text,
  mounts: is.recordOf(is.text),
  path: is.rule('a path such as "/static"', matching(/^(?:\/[\w~-][\w.~-]*)+\/?$/)),
  origin: is.rule('an origin such as "https://cdn.example.com"', httpUrl(/^https?:\/\/[^/\\?#@]+\/?$/)),
  vite: is.object,
};

const VITE_RULES: Rules<NonNullable<AssetOptions['vite']>> = {
  outDir: is.text,
  devServer: is.rule('a URL such as "http://localhost:5173"', httpUrl(/^https?:\/\/[^\\?#]+$/)),
};

/** Throws for an invalid option, and if an option names a folder that does not exist. */
export function toAssetSettings(options: AssetOptions, warn: (message: string) => void): AssetSettings {
  checkOptions('"assets"', options, RULES);
  const production = isProduction();
  const mounts = Object.entries(options.mounts ?? {}).map(([name, folder]): [string, string] => {
    if (/^[^./\\][^/\\]*$/.test(name)) return [name.normalize(), publicFolder(folder, `assets.mounts.${name}`)];
    throw invalidOption(`"${name}" in assets.mounts must be one folder name, with no slash and no leading dot.`);
  });
  return {
    root: options.root === undefined ? resolve('public') : publicFolder(options.root, 'assets.root'),
    mounts: new Map(mounts),
    path: withoutEndSlash(options.path ?? '/assets'),
    origin: options.origin === undefined ? '' : new URL(options.origin).origin,
    vite: options.vite && viteSettings(options.vite, production, warn),
    production,
  };
}

function viteSettings(
  options: NonNullable<AssetOptions['vite']>,
  production: boolean,
  warn: (message: string) => void,
): AssetSettings['vite'] {
  checkOptions('"assets.vite"', options, VITE_RULES);
  if (!options.outDir) throw invalidOption('assets.vite needs "outDir", the folder that Vite builds into.');
  const outDir = resolve(options.outDir);
  refuseApplicationFolder(outDir, 'assets.vite.outDir');
  if (options.devServer && production) warn('assets.vite.devServer is ignored, because NODE_ENV is "production".');
  return { outDir, devServer: options.devServer && !production ? withoutEndSlash(options.devServer) : undefined };
}

function publicFolder(folder: string, option: string): string {
  const path = requireFolder(folder, option);
  refuseApplicationFolder(path, option);
  return path;
}

/** Vite and Nest both build into `dist` by default, and serving that folder would publish the server's code. */
function refuseApplicationFolder(folder: string, option: string): void {
  const own = [process.cwd(), ...process.argv.slice(1, 2)];
  if (!own.some((path) => [folder, realPathOf(folder)].some((each) => pathWithin(each, path) !== undefined))) return;
  throw invalidOption(
    `${option} is ${folder}, which holds the application itself. Every file in it would be public. ` +
      'Name a folder that has only files for the browser.',
  );
}

function realPathOf(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return folder;
  }
}

function withoutEndSlash(url: string): string {
  return url.replace(/\/$/, '');
}
