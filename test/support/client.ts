import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** Sends the path exactly as written, and gives the response as soon as its headers are in. */
export function open(port, path, { method = 'GET', headers = {}, body = undefined } = {}) {
  return new Promise<import('node:http').IncomingMessage>((resolve, reject) => {
    const options = { host: '127.0.0.1', port, path, method, headers, agent: false, maxHeaderSize: 65536 };
    httpRequest(options, resolve).on('error', reject).end(body);
  });
}

export async function send(port, path, options = {}) {
  const response = await open(port, path, options);
  const bytes = await buffer(response);
  const { statusCode: status, headers } = response;
  return {
    status,
    headers,
    bytes,
    text: bytes.toString(),
    type: headers['content-type'],
    location: headers.location,
    cookies: headers['set-cookie'] ?? [],
    json: () => JSON.parse(bytes.toString()),
  };
}

/** A client with a cookie jar. Visitors given the same jar are one browser talking to several servers. */
export function visitor(port, jar = new Map()) {
  const request = async (method, path, headers = {}, body = undefined) => {
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const response = await send(port, path, { method, body, headers: { ...(cookie && { cookie }), ...headers } });
    for (const header of response.cookies) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(header);
      if (/Max-Age=0(;|$)/.test(header)) jar.delete(name);
      else jar.set(name, value);
    }
    return response;
  };
  return {
    jar,
    request,
    get: (path, headers = {}) => request('GET', path, headers),
    post: (path, json = undefined, headers = {}) =>
      json === undefined
        ? request('POST', path, headers)
        : request('POST', path, { 'content-type': 'application/json', ...headers }, JSON.stringify(json)),
  };
}

/** Options for a multipart upload of one file and one field. */
export async function upload(content) {
  const form = new FormData();
  form.set('title', 'Cover');
  form.set('file', new Blob([content]), 'cover.txt');
  const encoded = new Response(form);
  const body = Buffer.from(await encoded.arrayBuffer());
  return { method: 'POST', body, headers: { 'content-type': encoded.headers.get('content-type') } };
}
