import { requireExchange } from '../request/exchange.js';
import type { ViewExchange } from '../contracts/view-exchange.js';
import { keepFlash } from '../request/keep-flash.js';
import type { Awaitable } from '../base/awaitable.js';
import { assignModel, markHandled, setValue, type Model } from '../base/model.js';
import { quote } from '../base/describe.js';
import { checkOptions } from '../base/check-options.js';
import { unawaited } from '../runtime/unawaited.js';
import { withContextPath } from '../urls/context-url.js';
import { foreignDestinations, isOnHost } from '../urls/destination.js';
import { percentEncode } from '../urls/percent-encode.js';
import { isSimpleValue, itemsOf, spellValue, urlTextOf } from '../urls/simple-value.js';
import { expandUriTemplate } from '../urls/uri-template.js';
import { checkUrlLength } from '../urls/url-length.js';
import { appendQuery } from '../urls/url-parts.js';
import { AbstractUrlBasedView } from './abstract-url-based-view.js';
import { ROLE } from '../contracts/view.js';
import { toLocalUrl, toLocation } from './location.js';
import { REDIRECT_RULES, type RedirectViewOptions } from './redirect-options.js';
import { defaultRedirectStatus, requestedRedirectStatus, writeRedirect } from './send-redirect.js';

/**
 * Redirects to an absolute, context-relative or request-relative URL.
 *
 * @example
 * ```ts
 * return new ModelAndView(new RedirectView('/books/{id}', { contextRelative: true, statusCode: 301 }), { id });
 * ```
 */
export class RedirectView extends AbstractUrlBasedView {
  /** The charset of placeholder values and query parameters, unless `encodingScheme` names another. */
  static readonly DEFAULT_ENCODING_SCHEME = 'UTF-8';

  /** @internal */
  readonly [ROLE] = 'redirect';
  readonly #options: RedirectViewOptions;
  /** The client's URL, from {@link local}. If it names a host, it is compared with the request's when rendering. */
  #untrusted: unknown;

  /** @param url Where to redirect to. It may have `{name}` placeholders. */
  constructor(url: string, options: RedirectViewOptions = {}) {
    checkOptions(new.target.name, options, REDIRECT_RULES, new.target === RedirectView);
    super(url, { attributes: options.attributes });
    this.#options = options;
  }

  /**
   * A redirect to a URL that the client chose, or to `fallback` unless a browser would stay on this origin.
   * Neither URL gets placeholders filled, the model or the context path.
   *
   * @example
   * ```ts
   * return RedirectView.local(query.next, '/account');
   * ```
   */
  static local(untrusted: unknown, fallback = '/'): RedirectView {
    const options = { expandUriTemplateVariables: false, exposeModelAttributes: false };
    const view = new RedirectView(toLocalUrl(untrusted) ?? fallback, options);
    view.#untrusted = untrusted;
    return view;
  }

  /** Always `true`. */
  isRedirectView(): boolean {
    return true;
  }

  /** Whether the current request's query is added to the URL. @default the option `propagateQueryParams` */
  isPropagateQueryProperties(): boolean {
    return this.#options.propagateQueryParams ?? false;
  }

  /** The application's own hosts. @default the option `hosts` */
  getHosts(): readonly string[] | undefined {
    return this.#options.hosts;
  }

  /** An empty URL is reported when the redirect is rendered. */
  protected override isUrlRequired(): boolean {
    return false;
  }

  /** The static attributes and the returned model. Nothing else may reach a URL. */
  protected override createMergedOutputModel(model: Model, exchange: ViewExchange): Model {
    const { page, pageModel } = requireExchange(exchange);
    // A view that wraps this one passes its whole model, with shared and flash values. Use only the handler's.
    return assignModel(assignModel({}, this.getStaticAttributes()), model === pageModel ? page?.model : model);
  }

  /** Builds the URL, checks it, stores the flash and sends the redirect. */
  protected async renderMergedOutputModel(model: Model, exchange: ViewExchange): Promise<void> {
    const own = requireExchange(exchange);
    const url = this.updateTargetUrl(this.createTargetUrl(model, exchange), model, exchange);
    const location = toLocation(markHandled(url), own.runtime.settings.allowedRedirectHosts);
    await keepFlash(own, location, this.getHosts());
    await this.sendRedirect(exchange, location, this.#options.http10Compatible ?? true);
  }

  /** The URL with its placeholders filled, the context path, the current query and the model's parameters. */
  protected createTargetUrl(model: Model, exchange: ViewExchange): string {
    const { location, port } = requireExchange(exchange);
    const { contextRelative, expandUriTemplateVariables = true, exposeModelAttributes = true } = this.#options;
    const { encodingScheme = RedirectView.DEFAULT_ENCODING_SCHEME } = this.#options;
    const template = (this.#untrusted !== undefined && toLocalUrl(this.#untrusted, port.origin)) || this.getUrl();
    checkUrlLength(template);
    let url = template;
    if (expandUriTemplateVariables)
      url = this.replaceUriTemplateVariables(url, model, exchange.pathVariables, encodingScheme);
    if (contextRelative) url = withContextPath(url, template, location);
    if (this.isPropagateQueryProperties()) url = this.appendCurrentQueryParams(url, exchange);
    if (!exposeModelAttributes) return url;
    // A subclass decides for itself what goes in the query.
    if (this.constructor === RedirectView) warnOfOmittedIds(model, exchange);
    return this.appendQueryProperties(url, model, encodingScheme);
  }

  /** Fills the placeholders, and removes the values that it used from `model`. */
  protected replaceUriTemplateVariables(
    targetUrl: string,
    model: Model,
    currentUriVariables: Readonly<Record<string, string>>,
    encodingScheme: string,
  ): string {
    const used: string[] = [];
    const lookUp = (name: string): unknown => {
      used.push(name);
      const sources: Readonly<Model>[] = [model, currentUriVariables];
      return sources.find((source) => Object.hasOwn(source, name) && source[name] !== undefined)?.[name];
    };
    const url = expandUriTemplate(targetUrl, lookUp, encodingScheme);
    for (const name of used) delete model[name];
    return url;
  }

  /** Adds the query of the current request, as it was sent. */
  protected appendCurrentQueryParams(targetUrl: string, exchange: ViewExchange): string {
    return appendQuery(targetUrl, requireExchange(exchange).location.query);
  }

  /** Adds {@link queryProperties} as parameters. An array or a set repeats its key. */
  protected appendQueryProperties(targetUrl: string, model: Model, encodingScheme: string): string {
    const encode = (text: string): string => this.urlEncode(text, encodingScheme);
    let query = '';
    for (const [key, value] of Object.entries(this.queryProperties(model))) {
      for (const item of itemsOf(value)) {
        query += `${query && '&'}${encode(key)}=${encode(spellValue(item))}`;
        checkUrlLength(query);
      }
    }
    return appendQuery(targetUrl, query);
  }

  /** The entries of the model that go in the query. @default those that pass {@link isEligibleProperty} */
  protected queryProperties(model: Model): Model {
    const eligible: Model = {};
    for (const [key, value] of Object.entries(model)) {
      if (this.isEligibleProperty(key, value)) setValue(eligible, key, value);
    }
    return eligible;
  }

  /** @default an eligible value, or an array or set of them */
  protected isEligibleProperty(_key: string, value: unknown): boolean {
    const items = itemsOf(value);
    return items.length > 0 && items.every((item) => this.isEligibleValue(item));
  }

  /** @default a string, number, boolean, bigint, `Date`, `URL` or `Intl.Locale` */
  protected isEligibleValue(value: unknown): boolean {
    return isSimpleValue(value);
  }

  /** Encodes a parameter's name or value. @default as an HTML form does */
  protected urlEncode(input: string, encodingScheme: string): string {
    return percentEncode(input, 'form', encodingScheme);
  }

  /** Rewrites the finished URL, before it is checked. @default the module's `processRedirectUrl` */
  protected updateTargetUrl(targetUrl: string, _model: Model, exchange: ViewExchange): string {
    const { runtime } = requireExchange(exchange);
    return (
      unawaited(runtime.settings.processRedirectUrl?.(targetUrl, exchange), 'processRedirectUrl', runtime) ?? targetUrl
    );
  }

  /** Applies the module's `encodeRedirectUrl` unless the host is remote, and sets the status and `Location`. */
  protected sendRedirect(exchange: ViewExchange, targetUrl: string, http10Compatible: boolean): Awaitable<void> {
    const own = requireExchange(exchange);
    const { encodeRedirectUrl, allowedRedirectHosts } = own.runtime.settings;
    const encoded = this.isRemoteHost(targetUrl) ? undefined : encodeRedirectUrl?.(targetUrl, exchange);
    const url = unawaited(encoded, 'encodeRedirectUrl', own.runtime) ?? targetUrl;
    const status = http10Compatible
      ? (this.#options.statusCode ?? requestedRedirectStatus(own) ?? defaultRedirectStatus(own))
      : this.getHttp11StatusCode(exchange, targetUrl);
    writeRedirect(own, toLocation(url, allowedRedirectHosts), status);
  }

  /** Whether `hosts` is set and the URL names another host. */
  protected isRemoteHost(targetUrl: string): boolean {
    const hosts = this.getHosts();
    if (!hosts?.length) return false;
    return foreignDestinations(targetUrl)?.some((destination) => !isOnHost(destination, hosts)) ?? true;
  }

  /** The status when `http10Compatible` is off. @default `statusCode`, else the handler's status, else 303 */
  protected getHttp11StatusCode(exchange: ViewExchange, _targetUrl: string): number {
    return this.#options.statusCode ?? requestedRedirectStatus(requireExchange(exchange)) ?? 303;
  }
}

/** An id such as an `ObjectId` is not a simple value, so it stays out of the query, where its sender may expect it. */
function warnOfOmittedIds(model: Model, exchange: ViewExchange): void {
  for (const [key, value] of Object.entries(model)) {
    const items = itemsOf(value);
    if (items.every(isSimpleValue) || items.some((item) => urlTextOf(item) === undefined)) continue;
    requireExchange(exchange).runtime.warnOnce(
      `A redirect leaves ${quote(key)} out of its query, because the value is an object. ` +
        'To send it, make it a string, give it a placeholder in the URL, or use redirectTo.',
    );
  }
}
