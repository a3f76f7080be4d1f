export { nunjucksEngine } from './nunjucks-engine.js';
export { NunjucksViewResolver, type NunjucksViewResolverOptions } from './nunjucks-view-resolver.js';
export type { NunjucksEngineOptions } from './options.js';

// For the check command.
export {
  child,
  childrenOf,
  contains,
  descendants,
  importedNamesOf,
  loopVariablesOf,
  nameIfSymbol,
  nameOf,
  signatureOf,
  textOf,
  type ForNode,
  type FromImportNode,
  type MacroNode,
  type SetNode,
} from './analysis/tree.js';
export { exportedNames } from './checking/exported-names.js';
export { createInspector } from './checking/inspector.js';
export { nearMiss } from './checking/near-miss.js';
export { parserOf, type Environment, type Node, type NodeWith } from './internals.js';
export { createEnvironment } from './loading/environment.js';
export { TemplateFiles } from './loading/template-files.js';
