import type { Model } from '../base/model.js';
import type { Rules } from '../base/check-options.js';
import { is } from '../base/rules.js';
import { HOSTS_RULE } from '../urls/destination.js';

/** The options of a {@link RedirectView}. */
export interface RedirectViewOptions {
  /** A URL that starts with a single slash gets the context path. @default false */
  readonly contextRelative?: boolean;
  /** Answers a GET, HEAD or POST with 302, and any other method with 303. With `false`, always 303. @default true */
  readonly http10Compatible?: boolean;
  /** Adds the model's simple values to the query, except those used in placeholders. @default true */
  readonly exposeModelAttributes?: boolean;
  /** Fills `{name}` from the model, then from the path variables. @default true */
  readonly expandUriTemplateVariables?: boolean;
  /** Adds the current request's query. @default false */
  readonly propagateQueryParams?: boolean;
  /** Overrides every other source of the status. */
  readonly statusCode?: number;
  /** The charset of placeholder values and query parameters. @default 'UTF-8' */
  readonly encodingScheme?: string;
  /** The application's own hosts. A redirect to any other skips `encodeRedirectUrl`. */
  readonly hosts?: readonly string[];
  /** Static attributes: values for every redirect of this view, which the model overrides. */
  readonly attributes?: Model;
}

/** What each option of a redirect accepts. */
export const REDIRECT_RULES: Rules<RedirectViewOptions> = {
  contextRelative: is.boolean,
  http10Compatible: is.boolean,
  exposeModelAttributes: is.boolean,
  expandUriTemplateVariables: is.boolean,
  propagateQueryParams: is.boolean,
  statusCode: is.status,
  encodingScheme: is.encoding,
  hosts: HOSTS_RULE,
  attributes: is.object,
};
