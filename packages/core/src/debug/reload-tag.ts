import { RELOAD_PATH } from './reload-script.js';
import { markup } from './markup.js';

/** What the script of one page needs to know. */
export interface ReloadTag {
  readonly contextPath: string;
  /** The page's id, from `LiveReload.register`. */
  readonly page: string;
  /** The method of the client's own request, even after a forward. */
  readonly method: string;
  /** The response's Content-Security-Policy, whose nonce the script takes if it has one. */
  readonly policy: string;
}

/** Whether a body begins as an HTML document does, and so is no fragment. */
export function isWholeDocument(body: string | Uint8Array): boolean {
  const start = textOf(body).replace(/<!--.*?(?:-->|$)/gs, '');
  return /^(?:\xef\xbb\xbf)?\s*<(?:!doctype\s+html|html)[\s>]/i.test(start);
}

/** The document with the live reload script at the end of its body. */
export function withReloadTag(document: string | Uint8Array, tag: ReloadTag): string | Buffer {
  const nonce =
    /script-src[^;]*?'nonce-([^']+)'/.exec(tag.policy) ?? /default-src[^;]*?'nonce-([^']+)'/.exec(tag.policy);
  // A context path can come from the request, and must not turn into a host.
  const url = (tag.contextPath + RELOAD_PATH).replace(/^[/\\]+/, '/');
  const attributes = markup`data-page="${tag.page}" data-method="${tag.method}"${!!nonce && markup` nonce="${nonce[1]}"`}`;
  const script = markup`<script src="${url}" ${attributes} async></script>`.html;
  const text = textOf(document);
  // Anywhere but at the end, `</body>` may be text inside a script.
  const at = /<\/body>\s*(?:<\/html>\s*)?$/i.exec(text)?.index ?? text.length;
  const result = text.slice(0, at) + script + text.slice(at);
  return typeof document === 'string' ? result : Buffer.from(result, 'latin1');
}

/** Latin-1 keeps every byte as it is, and shows the tags of any charset that extends ASCII. */
function textOf(body: string | Uint8Array): string {
  return typeof body === 'string' ? body : Buffer.from(body).toString('latin1');
}
