import type { AssetOptions, Assets, ViewRuntime } from '#core';
import { Catalog } from './catalog.js';
import { Endpoint } from './endpoint.js';
import { Links } from './links.js';
import { toAssetSettings } from './settings.js';
import { ViteBuild } from './vite-build.js';

/** Checks the options and hashes the folders. */
export function createAssets(options: AssetOptions, runtime: ViewRuntime): Assets {
  const warn = (message: string): void => runtime.warnOnce(message);
  const settings = toAssetSettings(options, warn);
  const { production, vite } = settings;
  const catalog = new Catalog(settings, warn);
  const build = vite && new ViteBuild(vite.outDir, production, warn);
  const links = new Links(settings, catalog, build);
  const endpoint = new Endpoint(settings, { catalog, build, production }, runtime);
  return {
    url: (name, caller) => links.url(name, caller),
    viteTags: (entry, nonce, caller) => links.viteTags(entry, nonce, caller),
    answer: (request, response) => endpoint.answer(request, response),
    warnOfHiddenRoutes: () => endpoint.warnOfHiddenRoutes(),
  };
}
