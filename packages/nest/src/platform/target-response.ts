import { ServerResponse, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough, Writable } from 'node:stream';
import type { TargetResponse } from '#core';
import { runAsOnArrival } from './arrival-context.js';
import type { NodePort } from './node-port.js';
import { abortRequest } from './target-request.js';

const END_OF_HEAD = '\r\n\r\n';

/**
 * Lets `serve` answer `request` on a real `ServerResponse` whose socket is in memory, so that everything which
 * middleware does to a response works. Resolves with the status and headers, while the body streams on.
 */
export function captureResponse(
  request: IncomingMessage,
  client: NodePort,
  serve: (response: ServerResponse) => void,
): Promise<TargetResponse> {
  return new Promise((resolve) => {
    const body = new PassThrough().on('error', () => {});
    const response = new ServerResponse(request);
    let wouldBeChunked = false;
    const onHead = (headers: OutgoingHttpHeaders): void => resolve({ status: response.statusCode, headers, body });
    const socket = createSocket(body, onHead, () => wouldBeChunked);
    response.sendDate = false;
    // No chunk framing here: the client's own response adds it.
    Object.defineProperties(response, {
      chunkedEncoding: { get: () => false, set: (chunked: boolean) => void (wouldBeChunked = chunked) },
      writableNeedDrain: { get: () => socket.writableNeedDrain },
    });
    response.assignSocket(socket as unknown as Socket);

    // What Node's HTTP server does for a response on a real connection.
    socket.on('drain', () => response.emit('drain'));
    response.once('finish', () => {
      body.end();
      socket.destroy();
    });
    socket.once('close', () => {
      if (body.writableEnded) request.destroy();
      else {
        body.destroy(new Error('The target closed its response before the end.'));
        abortRequest(request);
      }
      resolve({ status: 500, headers: {}, body });
    });
    body.once('close', () => socket.destroy());

    client.onClose(() => body.destroy());
    if (!client.closed) runAsOnArrival(client.rawRequest, () => serve(response));
  });
}

/** A socket that gives the head of a response to `onHead`, and writes the rest to `body`. */
function createSocket(
  body: Writable,
  onHead: (headers: OutgoingHttpHeaders) => void,
  isChunked: () => boolean,
): Writable {
  let head: string | undefined = '';
  const write = (data: Uint8Array | string, encoding: BufferEncoding, done: () => void): void => {
    let chunk = toBytes(data, encoding, head !== undefined && isChunked());
    while (head !== undefined && chunk.length > 0) {
      const at = chunk.indexOf(END_OF_HEAD);
      const end = at === -1 ? chunk.length : at + END_OF_HEAD.length;
      head += chunk.toString('latin1', 0, end);
      chunk = chunk.subarray(end);
      if (at === -1) break;
      const isInterim: boolean = head.startsWith('HTTP/1.1 1');
      if (!isInterim) onHead(parseHeaders(head));
      head = isInterim ? '' : undefined;
    }
    if (chunk.length === 0) done();
    else body.write(chunk, () => done());
  };
  const socket = new Writable({ write, decodeStrings: false }).on('error', () => {});
  const ignore = (): Writable => socket;
  return Object.assign(socket, { setTimeout: ignore, setNoDelay: ignore, setKeepAlive: ignore });
}

/**
 * Node writes the headers in the encoding of the text that follows them. On a real connection that text is a chunk's
 * length, in Latin-1.
 */
function toBytes(data: Uint8Array | string, encoding: BufferEncoding, startsWithLatin1Head: boolean): Buffer {
  if (typeof data !== 'string') return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const at = startsWithLatin1Head ? data.indexOf(END_OF_HEAD) : -1;
  if (at === -1) return Buffer.from(data, encoding);
  return Buffer.concat([Buffer.from(data.slice(0, at), 'latin1'), Buffer.from(data.slice(at), encoding)]);
}

/** `getHeaders()` would miss those given to `writeHead()`, which is how Fastify sends all of its own. */
function parseHeaders(head: string): OutgoingHttpHeaders {
  const headers = Object.create(null) as Record<string, string | string[]>;
  for (const line of head.split('\r\n').slice(1, -2)) {
    const colon = line.indexOf(':');
    const name = line.slice(0, colon).toLowerCase();
    const value = line.slice(colon + 2);
    const earlier = headers[name];
    headers[name] = earlier === undefined ? value : [earlier, value].flat();
  }
  return headers;
}
