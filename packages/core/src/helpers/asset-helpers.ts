import type { Model } from '../base/model.js';
import { didYouMean } from '../base/near-name.js';
import { invalidOption } from '../base/check-options.js';
import { isRecord } from '../base/objects.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import type { Exchange } from '../request/exchange.js';
import { MemoryPort } from '../request/memory-port.js';
import { RequestState } from '../request/request-state.js';
import type { ViewRuntime } from '../runtime/view-runtime.js';
import { readArguments, textArgument, unwrapText, type TemplateArguments } from './template-arguments.js';
import type { ViewHelpers } from './view-helpers.js';

/** The helpers that come with the option `assets`. */
export type AssetHelpers = Pick<ViewHelpers, 'asset' | 'vite'>;

/** Adds `asset` and `vite` to the helpers of one rendering, if the module has the option `assets`. */
export function withAssetHelpers(
  helpers: Model | undefined,
  { runtime: { assets }, root }: Exchange,
): Model | undefined {
  if (!assets) return helpers;
  return Object.assign(helpers ?? {}, {
    asset: (...given: unknown[]) =>
      assets.url(textArgument(readArguments(given).positional[0], 'The name of asset()'), root),
    vite(...given: unknown[]) {
      const call = readArguments(given);
      return assets.viteTags(textArgument(call.positional[0], 'The entry of vite()'), nonceIn(call), root);
    },
  } satisfies AssetHelpers);
}

/** The URL of an asset, as it is outside any request. */
export function assetUrl(runtime: ViewRuntime, name: string): string {
  if (!runtime.assets) throw invalidOption('assetUrl needs the module\'s option "assets".');
  return runtime.assets.url(textArgument(name, 'The name of assetUrl()'), new RequestState(runtime, new MemoryPort()));
}

/** The nonce is the second argument, a keyword, or the key of an object where an engine has no keywords. */
function nonceIn({ positional: [, second], keywords }: TemplateArguments): string | undefined {
  const { nonce, ...others } = { ...(isRecord(second) ? second : { nonce: second }), ...keywords };
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    const message = `vite() has no argument "${unknown}".${didYouMean(unknown, ['nonce'])}`;
    throw new ViewResolutionError('INVALID_ARGUMENT', message);
  }
  return nonce === undefined || nonce === null ? undefined : textArgument(unwrapText(nonce), 'The nonce of vite()');
}
