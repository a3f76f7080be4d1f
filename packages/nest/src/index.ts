// The public API. Whatever is released here stays for good; api/index.api.md pins all of it.

export {
  AbstractCachingViewResolver,
  AbstractUrlBasedView,
  AbstractView,
  ChainableUrlBasedViewResolver,
  ContentNegotiatingViewResolver,
  CsvView,
  expressEngine,
  HIGHEST_PRECEDENCE,
  InternalResourceView,
  InternalResourceViewResolver,
  JsonView,
  LOWEST_PRECEDENCE,
  ModelAndView,
  RedirectView,
  SessionFlashStore,
  TemplateViewResolver,
  UrlBasedViewResolver,
  ViewNotFoundError,
  ViewResolutionError,
} from '#core';
export type {
  ApplicationContext,
  ApplicationContextAware,
  BeanNameAware,
  CachingOptions,
  ContentNegotiatingViewResolverOptions,
  ErrorPageModel,
  CsvViewOptions,
  Flash,
  FlashStore,
  InitializingBean,
  InternalResourceViewOptions,
  InternalResourceViewResolverOptions,
  JsonViewOptions,
  Model,
  ModelAndViewOptions,
  Ordered,
  PlatformRequest,
  RedirectViewOptions,
  RequestDispatcher,
  ResolutionContext,
  TemplateEngine,
  TemplateFolder,
  TemplateViewResolverOptions,
  UrlBasedViewResolverOptions,
  View,
  ViewErrorCode,
  ViewExchange,
  ViewHelpers,
  ViewLocals,
  ViewModels,
  ViewName,
  ViewOptions,
  ViewResolver,
  ViewResult,
} from '#core';
export {
  nunjucksEngine,
  NunjucksViewResolver,
  type NunjucksEngineOptions,
  type NunjucksViewResolverOptions,
} from '#nunjucks';
export { RenderView } from './decorators/render-view.decorator.js';
export { RequestAttribute } from './decorators/request-attribute.decorator.js';
export { ResponseBody } from './decorators/response-body.decorator.js';
export { ViewController } from './decorators/view-controller.decorator.js';
export { ViewModel } from './decorators/view-model.decorator.js';
export { ModelAndViewException } from './rendering/model-and-view.exception.js';
export { FormView } from './forms/form-view.decorator.js';
export { FormException } from './forms/form.exception.js';
export type {
  ViewResolutionFeatureOptions,
  ViewResolutionModuleAsyncOptions,
  ViewResolutionModuleOptions,
  ViewResolutionOptions,
  ViewResolutionOptionsFactory,
} from './module/options.js';
export { ViewResolutionModule } from './module/view-resolution.module.js';
export { ViewRenderer } from './rendering/view-renderer.js';
export { redirectTo } from './routes/redirect-to.js';
