/** Loads the code of the detailed error page. Only `debug` shows that page, so other applications never pay for it. */
export function loadErrorHtml(): Promise<typeof import('./error-html.js')> {
  return import('./error-html.js');
}
