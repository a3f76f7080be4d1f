import { HttpException, Logger } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import {
  andThen,
  renderPage,
  StatusError,
  type Awaitable,
  type Body,
  type Exchange,
  type Page,
} from '../../../core/src/index.js';
import { muteReply } from '../nest-internals.js';
import type { NodePort } from '../platform/node-port.js';

export const logger = new Logger('ViewResolution');

/** Renders a handler's page, and gives what Nest is to reply with. Text is left for Nest to send, as on any route. */
export function replyWithPage(page: Page, exchange: Exchange, port: NodePort): Awaitable<string | void> {
  return andThen(renderPage(page, exchange), (body) => {
    if ((body === undefined || typeof body === 'string') && !port.headersSent) return body;
    return write(body, exchange, port).then(() => muteReply(port.response));
  });
}

/** Renders and sends a page where Nest will not reply: in a filter or in middleware. */
export async function sendPage(page: Page, exchange: Exchange, port: NodePort): Promise<void> {
  await write(await renderPage(page, exchange), exchange, port);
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
