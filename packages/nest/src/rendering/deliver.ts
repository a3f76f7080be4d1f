import { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { andThen, renderPage, StatusError, type Awaitable, type Body, type Exchange, type Page } from '#core';
import { renderWithReload } from '../debug/reload-page.js';
import { logger } from '../logger.js';
import { muteReply } from '../nest-internals.js';
import type { NodePort } from '../platform/node-port.js';

/**
 * The longest page that is left for Nest to send. Nest 12 keeps each result in a WeakMap, which delays the garbage
 * collection of a long page.
 */
const MAX_LENGTH_FOR_NEST = 4096;

/** Renders a handler's page, and gives what Nest is to reply with. Short text is left for Nest to send. */
export function replyWithPage(page: Page, exchange: Exchange, port: NodePort): Awaitable<string | void> {
  return andThen(render(page, exchange), (body) => {
    if (port.headersSent || body instanceof Readable)
      return write(body, exchange, port).then(() => muteReply(port.response));
    if (body === undefined || (typeof body === 'string' && body.length <= MAX_LENGTH_FOR_NEST)) return body;
    port.send(body);
    return muteReply(port.response);
  });
}

/** Renders and sends a page where Nest will not reply: in a filter or in middleware. */
export async function sendPage(page: Page, exchange: Exchange, port: NodePort): Promise<void> {
  await write(await render(page, exchange), exchange, port);
}

function render(page: Page, exchange: Exchange): Awaitable<Body | undefined> {
  return exchange.runtime.settings.debug ? renderWithReload(page, exchange) : renderPage(page, exchange);
}

async function write(body: Body | undefined, { output }: Exchange, port: NodePort): Promise<void> {
  try {
    await port.write(body);
  } catch (error) {
    // The target of a forward reports its own failures.
    if (!output.relayed) logger.error(error);
    port.abort(error);
  }
}

/** The client gets the status and its standard text; the message stays in the cause. */
export function toNestError(error: unknown): unknown {
  if (!(error instanceof StatusError)) return error;
  const { status } = error;
  return new HttpException({ statusCode: status, message: STATUS_CODES[status] }, status, { cause: error });
}

export function throwForNest(error: unknown): never {
  throw toNestError(error);
}
