// What the other packages may use. Users get the subset that packages/nest exports.

export { ChainableUrlBasedViewResolver } from './resolver/chainable-url-based-view-resolver.js';
export {
  InternalResourceViewResolver,
  type InternalResourceViewResolverOptions,
} from './resolver/internal-resource-view-resolver.js';
export { InternalResourceView, type InternalResourceViewOptions } from './dispatch/internal-resource-view.js';
export type { RequestDispatcher } from './dispatch/request-dispatcher.js';
export { findErrorPage, wantsErrorPage, wholePageHeaders } from './error-pages/error-page.js';
export { describeProblem, problemOf } from './debug/check-templates.js';
export { errorPageHtml, errorPagePolicy } from './debug/error-html.js';
export { RELOAD_PATH } from './debug/live-reload.js';
export { isWholeDocument, withReloadTag } from './debug/reload-tag.js';
export { RenderTrace } from './debug/render-trace.js';
export {
  withInspector,
  type Inspection,
  type Inspector,
  type RouteCheck,
  type ViewProblem,
} from './debug/template-inspector.js';
export { describeValue, quote } from './errors/describe.js';
export { didYouMean } from './errors/near-name.js';
export {
  StatusError,
  ViewNotFoundError,
  ViewResolutionError,
  type TemplateLocation,
  type ViewErrorCode,
  type ViewErrorDetails,
} from './errors/view-resolution-error.js';
export { decodeBody } from './charset/charset.js';
export { RequestState } from './exchange/request-state.js';
export { Exchange, requireExchange } from './exchange/exchange.js';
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
} from './view/view-exchange.js';
export { findFile, listFiles, requireFolder } from './files/find-file.js';
export { readTemplate } from './files/read-template.js';
export { addFlash } from './flash/added-flash.js';
export { peekFlash } from './flash/flash-delivery.js';
export type { Flash, FlashStore } from './runtime/flash-store.js';
export { SessionFlashStore } from './flash/session-flash-store.js';
export { formPage, wantsForm, type FormPageOptions } from './form-page/form-page.js';
export { warnIfUnseen } from './form-page/form-response.js';
export { DtoShapes, type BodyParameter, type DeclaredProperty, type ReadProperties } from './forms/dto-shape.js';
export { stepsOf } from './forms/field-name.js';
export { FormBody, formEncodingOf } from './forms/form-body.js';
export { MalformedFormError } from './forms/limits.js';
export { MultipartParts } from './forms/multipart-parts.js';
export { problemsByField, problemsInList, problemsInResponse, type Problem } from './forms/problems.js';
export type { FormError, RefusedForm } from './forms/refused-form.js';
export type { SentPart, SentParts } from './forms/sent-parts.js';
export type { GroupShape } from './forms/shape.js';
export { UrlencodedParts } from './forms/urlencoded-parts.js';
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
  LAYOUT_RULE,
  ModelAndView,
  SERIALIZED,
  toModelAndView,
  type ModelAndViewOptions,
  type ViewResult,
} from './view/model-and-view.js';
export { andThen, isPending, type Awaitable } from './model/awaitable.js';
export { assignModel, markHandled, markModelHandled, setValue, type Model } from './model/model.js';
export { isOfClass } from './model/brand.js';
export { settleModel } from './model/settle-model.js';
export type { ModelArguments, ModelOf, ViewModels, ViewName } from './view/view-models.js';
export {
  ContentNegotiatingViewResolver,
  type ContentNegotiatingViewResolverOptions,
} from './negotiation/content-negotiating-view-resolver.js';
export { JsonView, type JsonViewOptions } from './negotiation/json-view.js';
export { checkOptions, hasMethod, invalidOption, isRecord, type Rules } from './options/check-options.js';
export { isProduction } from './options/environment.js';
export { is } from './options/rules.js';
export type { RedirectViewOptions } from './redirect/redirect-options.js';
export { RedirectView } from './redirect/redirect-view.js';
export { settlePage } from './render/page-model.js';
export type { Page } from './exchange/page.js';
export { bytesOf, renderToString, type RenderToStringOptions } from './render/render-detached.js';
export { renderPage } from './render/render-page.js';
export { VIEW_RUNTIME } from './runtime/runtime-token.js';
export { SETTINGS_RULES, type ApplicationOptions } from './runtime/settings.js';
export { createRuntime, startFeature, startRuntime } from './render/start-runtime.js';
export type { ViewRuntime, BeanToken, RenderObserver } from './runtime/view-runtime.js';
export { AbstractCachingViewResolver, type CachingOptions } from './resolver/abstract-caching-view-resolver.js';
export type { NameSource } from './chain/resolver-chain.js';
export type { UrlBasedViewResolverOptions } from './resolver/url-based-options.js';
export { checkResolverOptions } from './resolver/resolver-options.js';
export { UrlBasedViewResolver } from './resolver/url-based-view-resolver.js';
export {
  HIGHEST_PRECEDENCE,
  isUrlName,
  LOWEST_PRECEDENCE,
  type Ordered,
  type ViewResolver,
} from './chain/view-resolver.js';
export { expressEngine } from './engine/express-engine.js';
export { renderMethodOf, runJob, type TemplateJob } from './engine/template-job.js';
export { routeUrl } from './helpers/links.js';
export { RouteRedirectView } from './redirect/route-redirect-view.js';
export { RouteTable, type RouteDefinition } from './routes/route-table.js';
export { toSafeJson } from './helpers/safe-json.js';
export type { TemplateEngine, TemplateFolder } from './engine/template-engine.js';
export { templateFailure } from './engine/template-failure.js';
export {
  TEMPLATE_RULES,
  TemplateViewResolver,
  type TemplateViewResolverOptions,
} from './template/template-view-resolver.js';
export { locate, type GlobalPrefix } from './url/request-location.js';
export { AbstractUrlBasedView } from './base-view/abstract-url-based-view.js';
export { AbstractView, type ViewOptions } from './base-view/abstract-view.js';
export { isView, roleOf, type View } from './view/view.js';
