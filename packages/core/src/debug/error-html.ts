import { createHash } from 'node:crypto';
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TemplateLocation } from '../base/view-resolution-error.js';
import { reportOf, type Stack } from './error-report.js';
import { ERROR_STYLE } from './error-style.js';
import { readExcerpt } from './excerpt.js';
import { highlight } from './highlight.js';
import { markup, type Markup } from './markup.js';

/**
 * Limits of the lists on the page. A template that includes itself nests a thousand times, and a model can have any
 * number of keys.
 */
const MAX_TEMPLATES = 20;
const MAX_KEYS = 200;
const LONG_HEADLINE = 110;

/** The request that failed. */
export interface FailedRequest {
  readonly method: string;
  /** Without the query, which may hold a token. */
  readonly path: string;
  readonly status: number;
  /** Absent if no view had begun to render. */
  readonly modelKeys?: readonly string[];
  /** The error is that of the application's own error page for `status`. */
  readonly inErrorPage?: boolean;
}

/** The error page's own Content-Security-Policy, so that its style and live reload work whatever the application's is. */
export function errorPagePolicy(): string {
  const style = createHash('sha256').update(ERROR_STYLE).digest('base64');
  return `default-src 'none'; style-src 'sha256-${style}'; script-src 'self'; connect-src 'self'; img-src 'self'`;
}

/** The page that `debug` shows for an error, as a whole HTML document. */
export function errorPageHtml(error: unknown, request: FailedRequest): string {
  const { name, code, headline, detail, suggestion, remedy, place, templates, tried, stacks } = reportOf(error);
  const { method, path, status, modelKeys, inErrorPage } = request;
  const title = shortPaths(headline);
  // The style is in the body because htmx drops the head.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
</head>
<body>
<style>${{ html: ERROR_STYLE }}</style>
<main>
<header>
<p class="request"><span class="status">${status}</span> <code>${method} ${path}</code> <code class="kind">${code ?? name}</code></p>
<h1${title.length > LONG_HEADLINE && markup` class="long"`}>${title}</h1>
${detail !== '' && markup`<p class="detail${detail.includes('\n') && ' lines'}">${shortPaths(detail)}</p>`}
${inErrorPage === true && markup`<p class="detail">This happened in your error page for status ${status}.</p>`}
${!!(suggestion ?? remedy) && markup`<p class="remedy">${!!suggestion && markup`<b>${suggestion}</b> `}${remedy}</p>`}
</header>
${place && source(place)}
${templates.length > 0 && section('Templates that led here', trail(templates))}
${tried.length > 0 && section('Locations tried', markup`<ul class="card">${tried.map((file) => markup`<li>${location({ file })}</li>`)}</ul>`)}
${modelKeys && section('Keys of the model', keys(modelKeys))}
${section('Stack', markup`<div class="card">${stacks.map((each, index) => stack(each, index > 0, !code))}</div>`)}
<footer>
${method === 'GET' ? 'This page reloads when you save a template or the server restarts.' : `Reload this page to send the ${method} again.`}
You see it because the option <code>debug</code> is on.
</footer>
</main>
</body>
</html>
`.html;
}

function section(heading: string, content: Markup): Markup {
  return markup`<section><h2>${heading}</h2>${content}</section>`;
}

function source(place: TemplateLocation): Markup {
  const lines = readExcerpt(place).map(
    ({ number, text, isAtFault, faultIndex }) =>
      markup`<li data-line="${number}"${isAtFault && markup` class="fault" aria-current="true"`}>${highlight(text, faultIndex)}</li>`,
  );
  const listing = lines.length > 0 && markup`<div class="source" tabindex="0"><ol>${lines}</ol></div>`;
  return markup`<section class="card"><p>${location(place)}</p>${listing}</section>`;
}

function trail(templates: readonly TemplateLocation[]): Markup {
  const steps = templates.slice(0, MAX_TEMPLATES).map((place) => {
    const tag = readExcerpt({ file: place.file, line: place.line }, 0)[0]?.text.trim();
    return markup`<li>${location(place)} ${tag !== undefined && markup`<code>${highlight(tag)}</code>`}</li>`;
  });
  return markup`<ol class="card trail">${steps}${more(templates.length - MAX_TEMPLATES)}</ol>`;
}

function keys(names: readonly string[]): Markup {
  if (names.length === 0) return markup`<p class="soft">The model is empty.</p>`;
  const items = names.slice(0, MAX_KEYS).map((name) => markup`<li><code>${name}</code></li>`);
  return markup`<ul class="keys">${items}${more(names.length - MAX_KEYS)}</ul>`;
}

function more(count: number): Markup | false {
  return count > 0 && markup`<li class="soft">and ${count} more</li>`;
}

function stack({ title, frames }: Stack, isCause: boolean, isOpen: boolean): Markup {
  const items = frames.map((frame) => {
    const isOwn = /:\d+:\d+\)?$/.test(frame) && !/node_modules|node:|<anonymous>:/.test(frame);
    return markup`<li class="${isOwn ? 'own' : 'soft'}">${shortPaths(frame)}</li>`;
  });
  const cause = isCause && markup`<span class="soft">Caused by</span> `;
  return markup`<details${isOpen && markup` open`}><summary>${cause}${shortPaths(title)}</summary><ol class="stack">${items}</ol></details>`;
}

/** In the form `file:line:column`, which editors open. */
function location({ file, line, column }: TemplateLocation): Markup {
  const position = [line, column].map((number) => number !== undefined && `:${number}`);
  return markup`<code title="${file}"><b>${shortPaths(file)}</b><span class="soft">${position}</span></code>`;
}

/** Makes the absolute paths in a text relative to the working directory. */
function shortPaths(text: string): string {
  const folder = process.cwd();
  if (folder.endsWith(sep)) return text;
  const starts = [`${pathToFileURL(folder).href}/`, folder + sep];
  const pattern = starts.map((start) => start.replace(/[^\w]/g, '\\$&')).join('|');
  return text.replace(new RegExp(`(?<![\\w./-])(?:${pattern})`, 'g'), '');
}
