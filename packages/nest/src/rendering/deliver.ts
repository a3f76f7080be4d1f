import { HttpException, Logger } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { renderPage, StatusError, type Body, type Exchange, type Page } from '../../../core/src/index.js';
import { muteReply } from '../nest-internals.js';
import type { NodePort } from '../platform/node-port.js';

export const logger = new Logger('ViewResolution');

/** Renders a handler's page, and gives what Nest is to reply with. Text is left for Nest to send, as on any route. */
export async function replyWithPage(page: Page, exchange: Exchange, port: NodePort): Promise<string | undefined> {
  const body = await renderPage(page, exchange).catch(rethrowForNest);
  if ((body === undefined || typeof body === 'string') && !port.headersSent) return body;
  await write(body, exchange, port);
  muteReply(port.response);
  return undefined;
}

/** Renders and sends a page where Nest will not reply: in a filter or in middleware. */
export async function sendPage(page: Page, exchange: Exchange, port: NodePort): Promise<void> {
  await write(await renderPage(page, exchange).catch(rethrowForNest), exchange, port);
}

async function write(body: Body | undefined, { output }: Exchange, port: NodePort): Promise<void> {
  try {
    await port.write(body);
  } catch (error) {
    // The target of a forward reports its own failures.
    if (!output.relayed) logger.error(error);
    port.rawResponse.destroy();
  }
}

/** The client gets the status and its standard text; the message stays in the cause. */
export function rethrowForNest(error: unknown): never {
  if (!(error instanceof StatusError)) throw error;
  const { status } = error;
  throw new HttpException({ statusCode: status, message: STATUS_CODES[status] }, status, { cause: error });
}
