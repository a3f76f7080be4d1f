export { nunjucksEngine } from './nunjucks-engine.js';
export { NunjucksViewResolver, type NunjucksViewResolverOptions } from './nunjucks-view-resolver.js';
export type { NunjucksEngineOptions } from './options.js';
