import { ViewResolutionError, withContextPath, type AssetCaller } from '#core';
import type { AssetFolder } from './asset-folder.js';
import type { Catalog } from './catalog.js';
import type { AssetSettings } from './settings.js';
import type { ViteBuild } from './vite-build.js';
import { buildTags, devServerTags } from './vite-tags.js';

/** Writes the URLs and tags of assets. In production it never touches the disk. */
export class Links {
  /** Outside production: the folders that each rendering has read again, so that no rendering reads a folder twice. */
  readonly #refreshed = new WeakMap<AssetCaller, Set<AssetFolder>>();

  constructor(
    private readonly settings: AssetSettings,
    private readonly catalog: Catalog,
    private readonly build: ViteBuild | undefined,
  ) {}

  url(givenName: string, caller: AssetCaller): string {
    const name = givenName.normalize();
    const { folder, file } = this.catalog.placeOf(name);
    if (!this.settings.production && !folder.isInstalled) this.#refresh(folder, caller);
    // A folder in node_modules can be large and rarely changes, so it is read again only if this very file has changed.
    if (!folder.find(file)) throw this.catalog.notFound(name);
    return this.#urlOf(`${folder.version}/${name}`, caller);
  }

  viteTags(givenEntry: string, nonce: string | undefined, caller: AssetCaller): string {
    // The dev server takes "./main.ts" and "/main.ts" too, and the manifest has only "main.ts".
    const entry = givenEntry.replace(/^\.?\//, '');
    const devServer = this.settings.vite?.devServer;
    if (devServer) return devServerTags(entry, (file) => `${devServer}/${encodePath(file)}`, nonce);
    if (!this.build) throw new ViewResolutionError('INVALID_OPTION', 'vite() needs the option assets.vite.');
    caller.trace?.addFile(this.build.manifestPath);
    return buildTags(this.build.filesOf(entry), (file) => this.#urlOf(file, caller), nonce);
  }

  #refresh(folder: AssetFolder, caller: AssetCaller): void {
    const refreshed = this.#refreshed.get(caller) ?? new Set();
    if (refreshed.has(folder)) return;
    this.#refreshed.set(caller, refreshed.add(folder));
    // Live reload watches the whole folder, since a stylesheet or script may import other files from it.
    caller.trace?.addFolder(folder.path);
    folder.refresh();
  }

  #urlOf(name: string, { location }: AssetCaller): string {
    const path = `${this.settings.path}/${encodePath(name)}`;
    return this.settings.origin + withContextPath(path, path, location);
  }
}

/**
 * Percent-encodes a path, including quotes and brackets, so that the URL is safe in CSS's `url()`. `@` stays as it is,
 * because Vite's paths and `import` statements do not encode it, and a browser runs a module twice if it has two URLs.
 */
function encodePath(name: string): string {
  return name.replace(/[^\w.~/@+-]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
