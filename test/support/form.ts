import * as onExpress from '@nestjs/platform-express';
import * as onFastify from '@nestjs/platform-fastify/multipart';

export const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };

/** Each platform's `FileInterceptor` and its like. */
export const uploadsOf = (platform) => (platform === 'express' ? onExpress : onFastify);

const entriesOf = (fields) => (Array.isArray(fields) ? fields : Object.entries(fields));

/** A browser's request for a form, from a query string, an object or a list of pairs. */
export function urlencoded(fields, headers = {}) {
  const body = String(new URLSearchParams(typeof fields === 'string' ? fields : entriesOf(fields)));
  return {
    method: 'POST',
    body,
    headers: { ...BROWSER, 'content-type': 'application/x-www-form-urlencoded', ...headers },
  };
}

/** The same as multipart. A value `{ filename, content }` is a file, and with the name `''` an empty file input. */
export function multipart(fields, headers = {}) {
  const pairs = typeof fields === 'string' ? [...new URLSearchParams(fields)] : entriesOf(fields);
  const parts = pairs.map(([name, value]) => {
    const start = `--boundary\r\nContent-Disposition: form-data; name="${name}"`;
    if (typeof value === 'string') return `${start}\r\n\r\n${value}\r\n`;
    const { filename, content = '', type = 'application/octet-stream' } = value;
    return `${start}; filename="${filename}"\r\nContent-Type: ${type}\r\n\r\n${content}\r\n`;
  });
  const body = `${parts.join('')}--boundary--\r\n`;
  return {
    method: 'POST',
    body,
    headers: { ...BROWSER, 'content-type': 'multipart/form-data; boundary=boundary', ...headers },
  };
}

/** A template that prints `form.errors`, and the value of each `?show=name`, for {@link shown} to read. */
export const REPORT = `{"errors": {{ form.errors | json }}, "values": [
  {%- for name in show %}{{ form.value(name) | json }}{{ "," if not loop.last }}{% endfor %}]}`;

/** Gives {@link REPORT} the names to show. */
export const reportModel = ({ request }) => ({
  show: new URL(request.url, 'http://localhost').searchParams.getAll('show'),
});

/** The status, and what a {@link REPORT} says, with each error as `field: message`. */
export function shown(response) {
  const { errors, values } = response.json();
  return { status: response.status, errors: errors?.map(({ field, message }) => `${field}: ${message}`), values };
}
