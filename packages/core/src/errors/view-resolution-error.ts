/** Stable names of what can go wrong. `docs/errors.md` explains each. */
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
  | 'DISPATCH_LOOP'
  | 'INCLUDE_FAILED';

/** Base of this library's errors. The message may hold paths: it is for the log, and no client is sent it. */
export class ViewResolutionError extends Error {
  /** Stays the same in every release, unlike the message. */
  readonly code: ViewErrorCode;

  constructor(code: ViewErrorCode, message: string, options?: { readonly cause?: unknown }) {
    super(message, options);
    this.name = new.target.name;
    this.code = code;
  }
}

/** No resolver in the chain knows a view name. */
export class ViewNotFoundError extends ViewResolutionError {
  constructor(
    readonly viewName: string,
    message: string,
  ) {
    super('VIEW_NOT_FOUND', message);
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
