import { didYouMean, invalidOption, quote, ViewResolutionError } from '#core';
import { AssetFolder } from './asset-folder.js';
import type { AssetSettings } from './settings.js';

/** Maps the name of an asset to its folder: one of `assets.mounts`, or else `assets.root`. */
export class Catalog {
  readonly #root: AssetFolder;
  readonly #mounts: ReadonlyMap<string, AssetFolder>;

  constructor({ root, mounts, production }: AssetSettings, warn: (message: string) => void) {
    this.#root = new AssetFolder(root, production, warn);
    this.#mounts = new Map([...mounts].map(([name, path]) => [name, new AssetFolder(path, production, warn)]));
    const hidden = this.#root.names.find((name) => this.placeOf(name).folder !== this.#root);
    if (hidden !== undefined) {
      throw invalidOption(`A name in assets.mounts would hide ${quote(hidden)} of ${root}. Rename one of the two.`);
    }
  }

  /** The folder that a name belongs to, and the name within that folder. The file need not exist. */
  placeOf(name: string): { folder: AssetFolder; file: string } {
    const slash = name.indexOf('/');
    const mount = slash === -1 ? undefined : this.#mounts.get(name.slice(0, slash));
    return mount ? { folder: mount, file: name.slice(slash + 1) } : { folder: this.#root, file: name };
  }

  /** The error for a name that no folder has. */
  notFound(name: string): ViewResolutionError {
    const { folder } = this.placeOf(name);
    const mounted = [...this.#mounts].flatMap(([mount, { names }]) => names.map((file) => `${mount}/${file}`));
    const names = [...this.#root.names, ...mounted];
    const hint = names.includes(name.replace(/[?#].*/s, ''))
      ? ' Write a query or a fragment after the call, not in the name.'
      : didYouMean(name, names);
    const message = `There is no asset ${quote(name)} in ${folder.path}.${hint}`;
    return new ViewResolutionError('ASSET_NOT_FOUND', message, { tried: [folder.path] });
  }
}
