import type { AssetFile } from './asset-folder.js';
import type { Catalog } from './catalog.js';
import type { ViteBuild } from './vite-build.js';

/** A file that a request names, with its `Cache-Control`. */
export interface FoundAsset {
  readonly file: AssetFile;
  readonly caching: string;
}

/** Where assets are looked for. */
export interface Sources {
  readonly catalog: Catalog;
  readonly build: ViteBuild | undefined;
  readonly production: boolean;
}

const IMMUTABLE = 'public, max-age=31536000, immutable';
const VERSIONED = /^([\da-f]{12})\/(.*)$/s;

/** @param path What follows `assets.path` and its slash in a request, decoded. */
export function findAsset(path: string, sources: Sources): FoundAsset | undefined {
  return findVersioned(path, sources) ?? findUnversioned(path, sources);
}

function findVersioned(path: string, { catalog, production }: Sources): FoundAsset | undefined {
  const [, version, name] = VERSIONED.exec(path) ?? [];
  // A real folder can have a name that looks like a version.
  if (name === undefined || catalog.placeOf(path).folder.has(path)) return undefined;
  const { folder, file: within } = catalog.placeOf(name);
  const file = folder.find(within);
  // During a deploy, a URL may name an older or newer version. The file is served, but must not be cached under that
  // URL.
  return file && { file, caching: version !== folder.version ? 'no-store' : production ? IMMUTABLE : 'no-cache' };
}

function findUnversioned(name: string, { catalog, build }: Sources): FoundAsset | undefined {
  const { folder, file: within } = catalog.placeOf(name);
  const own = folder.find(within);
  if (own) return { file: own, caching: 'no-cache' };
  const built = build?.find(name);
  return built && { file: built, caching: build?.isImmutable(built) ? IMMUTABLE : 'no-cache' };
}
