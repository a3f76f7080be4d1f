import { ServerResponse, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough, Writable } from 'node:stream';
import type { HttpPort, TargetResponse } from '#core';

const END_OF_HEAD = '\r\n\r\n';

/**
 * Lets `serve` answer `request` on a real `ServerResponse` whose socket is in memory, so that everything which
 * middleware does to a response works. Resolves with the status and headers, while the body streams on.
 */
export function captureResponse(
  request: IncomingMessage,
  client: HttpPort,
  serve: (response: ServerResponse) => void,
): Promise<TargetResponse> {
  return new Promise((resolve) => {
    const body = new PassThrough().on('error', () => {});
    const response = new ServerResponse(request);
    const socket = createSocket(body, (headers) => resolve({ status: response.statusCode, headers, body }));
    response.sendDate = false;
    // The body leaves the socket bare. It is framed on its way to the client.
    Object.defineProperties(response, {
      chunkedEncoding: { get: () => false, set: () => {} },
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
      if (!body.writableEnded) body.destroy(new Error('The target closed its response before the end.'));
      request.destroy();
      resolve({ status: 500, headers: {}, body });
    });
    body.once('close', () => socket.destroy());

    client.onClose(() => body.destroy());
    if (client.closed) body.destroy();
    else serve(response);
  });
}

function createSocket(body: Writable, onHead: (headers: OutgoingHttpHeaders) => void): Writable {
  let head: string | undefined = '';
  const write = (chunk: Buffer, _encoding: string, done: () => void): void => {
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
  const socket = new Writable({ write }).on('error', () => {});
  const ignore = (): Writable => socket;
  return Object.assign(socket, { setTimeout: ignore, setNoDelay: ignore, setKeepAlive: ignore });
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
