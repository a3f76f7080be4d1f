// What the other packages may use. Users get the subset that packages/nest exports.

export { andThen, isPending, type Awaitable } from './base/awaitable.js';
export { isOfClass } from './base/brand.js';
export { decodeBody } from './base/charset.js';
export { checkOptions, invalidOption, type Rules } from './base/check-options.js';
export { describeValue, quote } from './base/describe.js';
export { isProduction } from './base/environment.js';
export { assignModel, markHandled, markModelHandled, setValue, type Model } from './base/model.js';
export { didYouMean } from './base/near-name.js';
export { hasMethod, isRecord } from './base/objects.js';
export { is } from './base/rules.js';
export { copyModel, isPlain } from './base/copy-model.js';
export { settleModel } from './base/settle-model.js';
export {
  StatusError,
  ViewNotFoundError,
  ViewResolutionError,
  type TemplateLocation,
  type ViewErrorCode,
  type ViewErrorDetails,
} from './base/view-resolution-error.js';

export {
  type ApplicationContext,
  type ApplicationContextAware,
  type BeanNameAware,
  type InitializingBean,
} from './contracts/lifecycle.js';
export {
  FRAGMENT_RULE,
  isModelAndView,
  LAYOUT_RULE,
  ModelAndView,
  SERIALIZED,
  toModelAndView,
  type ModelAndViewOptions,
  type ViewResult,
} from './contracts/model-and-view.js';
export type {
  Body,
  HeaderValue,
  PlatformRequest,
  PlatformResponse,
  ResolutionContext,
  ViewExchange,
} from './contracts/view-exchange.js';
export type { ModelArguments, ModelOf, ViewLocals, ViewModels, ViewName } from './contracts/view-models.js';
export { isView, roleOf, type View } from './contracts/view.js';

export { loadErrorHtml } from './debug/load-error-html.js';
export { answerReload, RELOAD_PATH } from './debug/reload-script.js';
export { isWholeDocument, withReloadTag } from './debug/reload-tag.js';

export { describeProblem, problemOf } from './engines/check-templates.js';
export { expressEngine } from './engines/express-engine.js';
export { RenderTrace } from './engines/render-trace.js';
export type { TemplateEngine, TemplateFolder } from './engines/template-engine.js';
export { templateFailure } from './engines/template-failure.js';
export {
  withInspector,
  type Inspection,
  type Inspector,
  type RouteCheck,
  type ViewProblem,
} from './engines/template-inspector.js';
export { renderMethodOf, runJob, type TemplateJob } from './engines/template-job.js';

export { findFile, requireFolder } from './files/find-file.js';
export { ENOUGH_TO_SUGGEST, listFiles } from './files/list-files.js';
export { readTemplate } from './files/read-template.js';

export type { Binding } from './forms/bind-fields.js';
export {
  shapeOfForm,
  type DeclaredProperty,
  type Discriminator,
  type DtoReader,
  type FormParameter,
} from './forms/dto-shape.js';
export { stepsOf } from './forms/field-name.js';
export { FormBody, formEncodingOf, parsedFormOf } from './forms/form-body.js';
export { FormInput, type FormHandler } from './forms/form-input.js';
export { messageFormatterOf } from './forms/form-options.js';
export { MalformedFormError } from './forms/limits.js';
export { MultipartParts } from './forms/multipart-parts.js';
export { formProblem, problemsByField, problemsInList, problemsInResponse, type Problem } from './forms/problems.js';
export { RefusedForm, type FormError } from './forms/refused-form.js';
export { nameAsSent } from './forms/sent-keys.js';
export type { SentPart, SentParts } from './forms/sent-parts.js';
export type { GroupShape } from './forms/shape.js';
export { describeUndeclared } from './forms/undeclared-fields.js';
export { UrlencodedParts } from './forms/urlencoded-parts.js';

export type { ViewHelpers } from './helpers/view-helpers.js';
export { CsvView, type CsvViewOptions } from './views/csv-view.js';
export { routeUrl } from './helpers/links.js';
export { assetUrl } from './helpers/asset-helpers.js';
export { markup, type Markup } from './debug/markup.js';
export type { AssetOptions, Assets, AssetCaller } from './runtime/assets.js';
export { withContextPath } from './urls/context-url.js';
export { splitUrl, tryDecode } from './urls/url-parts.js';
export { toSafeJson } from './helpers/safe-json.js';

export { findErrorPage, wantsErrorPage, wholePageHeaders, type ErrorPageModel } from './pages/error-page.js';
export { formPage, wantsForm, type FormPageOptions } from './pages/form-page.js';
export { warnIfUnseen } from './pages/form-response.js';
export { settlePage } from './pages/page-model.js';
export { bytesOf, renderToString, type RenderToStringOptions } from './pages/render-detached.js';
export { renderPage } from './pages/render-page.js';
export { createRuntime, startFeature, startRuntime } from './pages/start-runtime.js';

export { addFlash } from './request/added-flash.js';
export { isPersonal } from './request/cache-control.js';
export { Exchange, requireExchange } from './request/exchange.js';
export { peekFlash } from './request/flash-delivery.js';
export { sendsPartial } from './request/htmx.js';
export type { Dispatch, HttpPort, TargetResponse } from './request/http-port.js';
export { MemoryPort } from './request/memory-port.js';
export { mergeHeader } from './request/merge-header.js';
export type { Page } from './request/page.js';
export { RequestState } from './request/request-state.js';
export { SessionFlashStore } from './request/session-flash-store.js';

export { AbstractCachingViewResolver, type CachingOptions } from './resolvers/abstract-caching-view-resolver.js';
export { ChainableUrlBasedViewResolver } from './resolvers/chainable-url-based-view-resolver.js';
export {
  ContentNegotiatingViewResolver,
  type ContentNegotiatingViewResolverOptions,
} from './resolvers/content-negotiating-view-resolver.js';
export {
  InternalResourceViewResolver,
  type InternalResourceViewResolverOptions,
} from './resolvers/internal-resource-view-resolver.js';
export { checkResolverOptions } from './resolvers/resolver-options.js';
export {
  TEMPLATE_RULES,
  TemplateViewResolver,
  type TemplateViewResolverOptions,
} from './resolvers/template-view-resolver.js';
export type { UrlBasedViewResolverOptions } from './resolvers/url-based-options.js';
export { UrlBasedViewResolver } from './resolvers/url-based-view-resolver.js';

export type { Flash, FlashStore } from './runtime/flash-store.js';
export type { NameSource } from './runtime/resolver-chain.js';
export { SETTINGS_RULES, type ApplicationOptions } from './runtime/settings.js';
export {
  HIGHEST_PRECEDENCE,
  isUrlName,
  LOWEST_PRECEDENCE,
  type Ordered,
  type ViewResolver,
} from './runtime/view-resolver.js';
export { VIEW_RUNTIME } from './runtime/view-runtime.js';
export type { ViewRuntime, BeanToken, RenderObserver } from './runtime/view-runtime.js';

export { locate, type GlobalPrefix } from './urls/request-location.js';
export { RouteTable, type RouteDefinition } from './urls/route-table.js';

export { AbstractUrlBasedView } from './views/abstract-url-based-view.js';
export { AbstractView, type ViewOptions } from './views/abstract-view.js';
export { InternalResourceView, type InternalResourceViewOptions } from './views/internal-resource-view.js';
export { JsonView, type JsonViewOptions } from './views/json-view.js';
export type { RedirectViewOptions } from './views/redirect-options.js';
export { RedirectView } from './views/redirect-view.js';
export type { RequestDispatcher } from './views/request-dispatcher.js';
export { RouteRedirectView } from './views/route-redirect-view.js';
export { stampOf } from './files/watch.js';
