/** Stable names of what can go wrong. `docs/reference.md` explains each. */
export type ViewErrorCode =
  | 'INVALID_OPTION'
  | 'ROOT_NOT_FOUND'
  | 'INVALID_RESULT'
  | 'INVALID_VIEW_NAME'
  | 'VIEW_NOT_FOUND'
  | 'NOT_ACCEPTABLE'
  | 'FILE_UNREADABLE'
  | 'TEMPLATE_TOO_LARGE'
  | 'TEMPLATE_ENCODING'
  | 'TEMPLATE_ERROR'
  | 'FRAGMENT_NOT_FOUND'
  | 'INVALID_ARGUMENT'
  | 'ROUTE_NOT_FOUND'
  | 'AMBIGUOUS_ROUTE'
  | 'NOTHING_SENT'
  | 'ALREADY_SENT'
  | 'UNENCODABLE_TEXT'
  | 'REQUEST_REQUIRED'
  | 'INVALID_REDIRECT'
  | 'MISSING_URI_VARIABLE'
  | 'REDIRECT_NOT_ALLOWED'
  | 'INVALID_FLASH'
  | 'FLASH_TOO_LARGE'
  | 'SESSION_REQUIRED'
  | 'INVALID_DISPATCH'
  | 'RESOURCE_NOT_FOUND'
  | 'ASSET_NOT_FOUND'
  | 'DISPATCH_LOOP'
  | 'INCLUDE_FAILED';

/** A place in a template. */
export interface TemplateLocation {
  /** An absolute path. */
  readonly file: string;
  /** From 1. Absent if the engine does not tell. */
  readonly line?: number;
  /** From 1. Absent if the engine does not tell. */
  readonly column?: number;
}

/** What is known of an error beside its message. */
export interface ViewErrorDetails extends Partial<TemplateLocation> {
  /** The original error. */
  readonly cause?: unknown;
  /** The tags that led to `file`, from the page inwards. */
  readonly templates?: readonly TemplateLocation[];
  /** The files or folders that were searched without success. */
  readonly tried?: readonly string[];
}

/** Base of this library's errors. The message may hold paths: it is for the log, and no client is sent it. */
export class ViewResolutionError extends Error {
  /** Stays the same in every release, unlike the message. */
  readonly code: ViewErrorCode;
  /** The absolute path of the template or file at fault, if there is one. */
  declare readonly file?: string;
  /** The line in `file`, from 1, if it is known. */
  declare readonly line?: number;
  /** The column in `line`, from 1, if it is known. */
  declare readonly column?: number;
  /** The `extends`, `include` and `import` tags that led to `file`, from the page inwards. */
  declare readonly templates?: readonly TemplateLocation[];
  /** The files or folders that were searched for a missing view or template. */
  declare readonly tried?: readonly string[];

  /** @param message For the log. It should name the cause and the remedy. */
  constructor(code: ViewErrorCode, message: string, details: ViewErrorDetails = {}) {
    super(message, details);
    // Nest's logger prints every property, so those without a value are not set.
    for (const key of ['file', 'line', 'column', 'templates', 'tried'] as const) {
      if (details[key] !== undefined) Object.assign(this, { [key]: details[key] });
    }
    this.name = new.target.name;
    this.code = code;
  }
}

/** No resolver in the chain knows a view name. */
export class ViewNotFoundError extends ViewResolutionError {
  constructor(
    /** The name that was asked for. */
    readonly viewName: string,
    message: string,
    details?: ViewErrorDetails,
  ) {
    super('VIEW_NOT_FOUND', message, details);
  }
}

/** Ends a request with a status and no error log: the client is at fault, or the fault is logged already. */
export class StatusError extends ViewResolutionError {
  constructor(
    readonly status: number,
    code: ViewErrorCode,
    message: string,
  ) {
    super(code, message);
  }
}
