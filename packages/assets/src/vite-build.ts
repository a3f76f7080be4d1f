import { AssetFolder, type AssetFile } from './asset-folder.js';
import { manifestPathIn, missingManifest, readManifest, type EntryFiles, type ViteManifest } from './vite-manifest.js';

/**
 * Vite's `outDir`. In production it must exist at start-up, and is read once. Otherwise it may be built at any time.
 */
export class ViteBuild {
  readonly manifestPath: string;
  readonly #folder: AssetFolder;
  readonly #fixedManifest: ViteManifest | undefined;

  constructor(outDir: string, production: boolean, warn: (message: string) => void) {
    this.manifestPath = manifestPathIn(outDir);
    this.#fixedManifest = production ? this.#manifest() : undefined;
    this.#folder = new AssetFolder(outDir, production, warn);
  }

  filesOf(entry: string): EntryFiles {
    return this.#manifest().filesOf(entry);
  }

  /**
   * Also looks in "assets/", because with the default `base`, Vite links to "assets/logo.png" as "/assets/logo.png".
   */
  find(name: string): AssetFile | undefined {
    return this.#folder.find(name) ?? this.#folder.find(`assets/${name}`);
  }

  /** Whether a browser may cache the file forever, because its name has a hash. Always `false` outside production. */
  isImmutable({ name }: AssetFile): boolean {
    return this.#fixedManifest?.isHashed(name) ?? false;
  }

  #manifest(): ViteManifest {
    const manifest = this.#fixedManifest ?? readManifest(this.manifestPath);
    if (!manifest) throw missingManifest(this.manifestPath);
    return manifest;
  }
}
