import { AssetFolder, type AssetFile } from './asset-folder.js';
import { manifestPathIn, missingManifest, readManifest, type EntryFiles, type ViteManifest } from './vite-manifest.js';

/** Vite's `outDir`. Production reads it once and needs it at start-up; elsewhere it may be built at any time. */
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

  /** With Vite's default `base`, the build asks for its own "assets/logo.png" as "/assets/logo.png". */
  find(name: string): AssetFile | undefined {
    return this.#folder.find(name) ?? this.#folder.find(`assets/${name}`);
  }

  /** Whether a browser may keep the file for good. Never outside production. */
  isImmutable({ name }: AssetFile): boolean {
    return this.#fixedManifest?.isHashed(name) ?? false;
  }

  #manifest(): ViteManifest {
    const manifest = this.#fixedManifest ?? readManifest(this.manifestPath);
    if (!manifest) throw missingManifest(this.manifestPath);
    return manifest;
  }
}
