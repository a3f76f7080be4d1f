import { markup, type Markup } from '#core';
import type { EntryFiles } from './vite-manifest.js';

/** The sources that Vite serves as CSS. */
const STYLESHEET = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)$/;

/** The tags that load an entry from Vite's build. */
export function buildTags({ styles, script, preloads }: EntryFiles, urlOf: UrlOf, nonce: string | undefined): string {
  return join(nonce, [
    ...styles.map((file) => linkTag('stylesheet', urlOf(file), nonce)),
    ...(script === undefined ? [] : [scriptTag(urlOf(script), nonce)]),
    ...preloads.map((file) => linkTag('modulepreload', urlOf(file), nonce)),
  ]);
}

/** The tags that load Vite's client and an entry's source from the dev server. */
export function devServerTags(entry: string, urlOf: UrlOf, nonce: string | undefined): string {
  return join(nonce, [
    scriptTag(urlOf('@vite/client'), nonce),
    STYLESHEET.test(entry) ? linkTag('stylesheet', urlOf(entry), nonce) : scriptTag(urlOf(entry), nonce),
  ]);
}

type UrlOf = (file: string) => string;

/**
 * Joins the tags. With a nonce, it adds the meta tag from which Vite takes the nonce for the styles and chunks that it
 * loads later.
 */
function join(nonce: string | undefined, tags: readonly Markup[]): string {
  const meta = nonce ? [markup`<meta property="csp-nonce" nonce="${nonce}">`] : [];
  return [...meta, ...tags].map(({ html }) => html).join('\n');
}

function scriptTag(url: string, nonce: string | undefined): Markup {
  return markup`<script type="module" src="${url}"${!!nonce && markup` nonce="${nonce}"`}></script>`;
}

function linkTag(rel: string, url: string, nonce: string | undefined): Markup {
  return markup`<link rel="${rel}" href="${url}"${!!nonce && markup` nonce="${nonce}"`}>`;
}
