// The module's option `assets`. This package is loaded only when that option is set.

export { createAssets } from './create-assets.js';
