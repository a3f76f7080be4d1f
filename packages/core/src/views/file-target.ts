import { open } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { HTML } from '../base/charset.js';
import type { Exchange } from '../request/exchange.js';
import { unreadable } from '../files/find-file.js';
import { assignModel } from '../base/model.js';
import { sharedModelOf } from '../request/shared-model.js';
import { renderTemplate } from './render-template.js';
import type { TemplateEngine } from '../engines/template-engine.js';
import { appendIncluded } from './included-body.js';
import type { Resource } from '../runtime/web-root.js';

/** Answers with a file under `webRoot`: rendered if it has an engine, and otherwise streamed. */
export async function forwardToFile({ file, engine }: Resource, exchange: Exchange): Promise<void> {
  if (engine) return exchange.send(await renderFile(engine, file, exchange));
  const contentType = await contentTypeOf(file);
  const { stream, size } = await openFile(file);
  exchange.send(stream);
  exchange.output.defaultContentType = contentType ?? 'application/octet-stream';
  exchange.setHeader('Content-Length', size);
}

/** Adds a file under `webRoot` to the response's body, rendered if it has an engine. */
export async function includeFile({ file, engine }: Resource, exchange: Exchange): Promise<void> {
  const bytes = engine
    ? Buffer.from(await renderFile(engine, file, exchange))
    : await buffer((await openFile(file)).stream);
  appendIncluded(exchange, bytes, engine ? HTML : await contentTypeOf(file));
}

/**
 * Renders the file with the request attributes, which hold the model by now. The shared model fills in the keys that
 * the handler's model lacks.
 */
async function renderFile(engine: TemplateEngine, file: string, exchange: Exchange): Promise<string> {
  const shared = assignModel({}, await sharedModelOf(exchange));
  for (const key of Object.keys(exchange.pageModel ?? {})) delete shared[key];
  return renderTemplate(engine, file, assignModel(assignModel({}, exchange.attributes), shared), exchange);
}

/** The table of media types is large, so it is loaded only when a file is sent. */
async function contentTypeOf(file: string): Promise<string | undefined> {
  const { default: mime } = await import('mime-types');
  return mime.contentType(extname(file)) || undefined;
}

async function openFile(file: string): Promise<{ stream: Readable; size: number }> {
  const handle = await open(file).catch((error: unknown) => Promise.reject(unreadable(file, error)));
  try {
    const { size } = await handle.stat();
    // Send no more than the Content-Length, even if the file grows meanwhile.
    return { stream: handle.createReadStream({ end: Math.max(size - 1, 0) }), size };
  } catch (error) {
    await handle.close();
    throw unreadable(file, error);
  }
}
