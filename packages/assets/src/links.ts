import { ViewResolutionError, withContextPath, type AssetUser } from '#core';
import type { AssetFolder } from './asset-folder.js';
import type { Catalog } from './catalog.js';
import type { AssetSettings } from './settings.js';
import type { ViteBuild } from './vite-build.js';
import { buildTags, devServerTags } from './vite-tags.js';

/** Writes the URLs and tags of assets. In production it never touches the disk. */
export class Links {
  /** Outside production, each page reads a folder again, but only once. */
  readonly #refreshed = new WeakMap<AssetUser, Set<AssetFolder>>();

  constructor(
    private readonly settings: AssetSettings,
    private readonly catalog: Catalog,
    private readonly build: ViteBuild | undefined,
  ) {}

  url(givenName: string, user: AssetUser): string {
    const name = givenName.normalize();
    const { folder, file } = this.catalog.placeOf(name);
    if (!this.settings.production && !folder.isInstalled) this.#refresh(folder, user);
    // An installed package can be large and rarely changes, so only a change of the named file has it read again.
    if (!folder.find(file)) throw this.catalog.notFound(name);
    return this.#urlOf(`${folder.version}/${name}`, user);
  }

  viteTags(givenEntry: string, nonce: string | undefined, user: AssetUser): string {
    // The dev server takes "./main.ts" and "/main.ts" too, and the manifest has only "main.ts".
    const entry = givenEntry.replace(/^\.?\//, '');
    const devServer = this.settings.vite?.devServer;
    if (devServer) return devServerTags(entry, (file) => `${devServer}/${encodePath(file)}`, nonce);
    if (!this.build) throw new ViewResolutionError('INVALID_OPTION', 'vite() needs the option assets.vite.');
    user.trace?.addFile(this.build.manifestPath);
    return buildTags(this.build.filesOf(entry), (file) => this.#urlOf(file, user), nonce);
  }

  #refresh(folder: AssetFolder, user: AssetUser): void {
    const refreshed = this.#refreshed.get(user) ?? new Set();
    if (refreshed.has(folder)) return;
    this.#refreshed.set(user, refreshed.add(folder));
    // The whole folder, since the page also depends on what its files import.
    user.trace?.addFolder(folder.path);
    folder.refresh();
  }

  #urlOf(name: string, { location }: AssetUser): string {
    const path = `${this.settings.path}/${encodePath(name)}`;
    return this.settings.origin + withContextPath(path, path, location);
  }
}

/**
 * Also escapes quotes and brackets, so that the URL can stand in CSS's `url()`. It keeps `@`, as Vite's paths and a
 * module's own imports do: a browser would run a module twice under two spellings.
 */
function encodePath(name: string): string {
  return name.replace(/[^\w.~/@+-]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
