import { quote } from '../base/describe.js';
import type { Model } from '../base/model.js';
import { ViewResolutionError } from '../base/view-resolution-error.js';
import { roleOf, type View } from '../contracts/view.js';
import type { Exchange } from '../request/exchange.js';

/** File systems allow 255 bytes, and proxies refuse a response with very long headers. */
const MAX_CHARACTERS = 200;

/** Separators, control characters and halves of surrogate pairs. The library would drop all before a separator. */
const NOT_IN_A_NAME = /[/\\\p{Cc}\p{Cs}]/gu;

/** Renders a view with the header that makes a browser save the response under `name`. */
export async function renderAsDownload(view: View, model: Model, name: string, exchange: Exchange): Promise<void> {
  if (roleOf(view) === 'redirect') {
    const message = `A redirect cannot be the download ${quote(name)}. Give "download" to the page that it leads to.`;
    throw new ViewResolutionError('INVALID_RESULT', message);
  }
  exchange.setHeader('Content-Disposition', await attachmentHeader(name));
  await view.render(model, exchange);
  // The target of a forward may answer with an error page or a redirect, which is not the file.
  if (exchange.output.relayed && exchange.port.status >= 300) exchange.replaceHeader('Content-Disposition', undefined);
}

async function attachmentHeader(name: string): Promise<string> {
  const { default: contentDisposition } = await import('content-disposition');
  const fileName = shortened(name.replace(NOT_IN_A_NAME, '_'));
  // The default fallback keeps Latin-1 letters as single bytes, which clients read in different ways.
  return contentDisposition(fileName, { fallback: toAscii(fileName) });
}

/** Cuts from the middle, so the extension stays. */
function shortened(name: string): string {
  const characters = [...name];
  if (characters.length <= MAX_CHARACTERS) return name;
  return `${characters.slice(0, MAX_CHARACTERS - 21).join('')}…${characters.slice(-20).join('')}`;
}

/** The name for a client that does not know `filename*`. */
function toAscii(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_');
}
