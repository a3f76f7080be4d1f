// What the other packages may use. Users get the subset that packages/nest exports.

export { ChainableUrlBasedViewResolver } from './dispatch/chainable-url-based-view-resolver.js';
export {
  InternalResourceViewResolver,
  type InternalResourceViewResolverOptions,
} from './dispatch/internal-resource-view-resolver.js';
export { InternalResourceView, type InternalResourceViewOptions } from './dispatch/internal-resource-view.js';
export type { RequestDispatcher } from './dispatch/request-dispatcher.js';
export { findErrorPage } from './error-pages/error-page.js';
export { describeValue, quote } from './errors/describe.js';
export { didYouMean } from './errors/near-name.js';
export { StatusError, ViewNotFoundError, ViewResolutionError } from './errors/view-resolution-error.js';
export { decodeBody } from './exchange/charset.js';
export { Exchange } from './exchange/exchange.js';
export type { Dispatch, HttpPort, TargetResponse } from './exchange/http-port.js';
export { MemoryPort } from './exchange/memory-port.js';
export { mergeHeader } from './exchange/merge-header.js';
export type {
  Body,
  HeaderValue,
  PlatformRequest,
  PlatformResponse,
  ResolutionContext,
  ViewExchange,
} from './exchange/view-exchange.js';
export { findFile, listFiles, requireFolder } from './files/find-file.js';
export { readTemplate } from './files/read-template.js';
export { peekFlash } from './flash/flash-delivery.js';
export type { Flash, FlashStore } from './flash/flash-store.js';
export { SessionFlashStore } from './flash/session-flash-store.js';
export { sendsPartial } from './htmx/htmx.js';
export {
  type ApplicationContext,
  type ApplicationContextAware,
  type BeanNameAware,
  type InitializingBean,
} from './lifecycle/lifecycle.js';
export {
  FRAGMENT_RULE,
  isModelAndView,
  ModelAndView,
  toModelAndView,
  type ModelAndViewOptions,
  type ViewResult,
} from './model/model-and-view.js';
export { andThen, isPending, type Awaitable } from './model/awaitable.js';
export { assignModel, markHandled, setValue, type Model } from './model/model.js';
export { settleModel } from './model/settle-model.js';
export type { ModelArguments, ModelOf, ViewModels, ViewName } from './model/view-models.js';
export { ContentNegotiatingViewResolver } from './negotiation/content-negotiating-view-resolver.js';
export { JsonView } from './negotiation/json-view.js';
export { checkOptions, hasMethod, invalidOption, isRecord, type Rules } from './options/check-options.js';
export { isProduction } from './options/environment.js';
export { is } from './options/rules.js';
export type { RedirectViewOptions } from './redirect/redirect-options.js';
export { RedirectView } from './redirect/redirect-view.js';
export { settlePage } from './render/page-model.js';
export type { Page } from './render/page.js';
export { bytesOf, renderToString, type RenderToStringOptions } from './render/render-detached.js';
export { renderPage } from './render/render-page.js';
export { VIEW_RUNTIME } from './render/runtime-token.js';
export { SETTINGS_RULES, type ApplicationOptions } from './render/settings.js';
export { ViewRuntime, type BeanToken, type RenderObserver } from './render/view-runtime.js';
export { AbstractCachingViewResolver, type CachingOptions } from './resolver/abstract-caching-view-resolver.js';
export type { NameSource } from './resolver/resolver-chain.js';
export type { UrlBasedViewResolverOptions } from './resolver/url-based-options.js';
export { BUILT_IN } from './resolver/internal-keys.js';
export { UrlBasedViewResolver } from './resolver/url-based-view-resolver.js';
export {
  HIGHEST_PRECEDENCE,
  isUrlName,
  LOWEST_PRECEDENCE,
  type Ordered,
  type ViewResolver,
} from './resolver/view-resolver.js';
export { expressEngine } from './template/express-engine.js';
export type { TemplateEngine, TemplateFolder } from './template/template-engine.js';
export { templateFailure } from './template/template-failure.js';
export {
  TEMPLATE_RULES,
  TemplateViewResolver,
  type TemplateViewResolverOptions,
} from './template/template-view-resolver.js';
export type { GlobalPrefix } from './url/request-location.js';
export { AbstractUrlBasedView } from './view/abstract-url-based-view.js';
export { AbstractView, type ViewOptions } from './view/abstract-view.js';
export { isView, type View } from './view/view.js';
