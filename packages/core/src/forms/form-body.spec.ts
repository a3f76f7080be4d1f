import { parse as parseFlat } from 'node:querystring';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import qs from 'qs';
import { FormBody } from './form-body.js';
import { MultipartParts } from './multipart-parts.js';
import { RefusedForm } from './refused-form.js';
import { UNDECLARED } from './shape.js';
import { UTC } from './text-values.js';
import { UrlencodedParts } from './urlencoded-parts.js';

const SEEDED = { seed: 13, numRuns: 200 };

function inChunks(parts, bytes, size) {
  for (let at = 0; at < bytes.length; at += size) parts.write(bytes.subarray(at, at + size));
  return parts;
}

const rows = fc.uniqueArray(fc.tuple(fc.oneof(fc.nat(30), fc.nat(2 ** 31)), fc.string({ unit: 'grapheme' })), {
  selector: ([index]) => index,
  minLength: 1,
});

test('rows keep their indexes and text, whether the parser nests names and closes gaps or leaves them flat', () => {
  const property = fc.property(rows, fc.integer({ min: 1, max: 40 }), (sent, chunkSize) => {
    const query = String(new URLSearchParams(sent.map(([index, text]) => [`größe[${index}][name]`, text])));
    const sorted = sent.toSorted(([a], [b]) => a - b);
    for (const [parsed, wire] of [
      [qs.parse(query, { arrayLimit: 100 }), inChunks(new UrlencodedParts(), Buffer.from(query), chunkSize)],
      [parseFlat(query), undefined],
    ]) {
      const body = new FormBody(UNDECLARED, () => wire?.parts);
      const expected = { größe: sorted.map(([, name]) => ({ name })) };
      const nested = body.nest(parsed);
      expect([{ größe: nested.größe }, body.bind(nested, UTC).body]).toEqual([expected, expected]);
      const submission = { handler: undefined, fields: body.fieldsToShow(nested), shape: UNDECLARED, sentNames: [] };
      const form = new RefusedForm(submission, [{ path: ['größe', String(sent.length - 1), 'name'], message: 'No' }]);
      expect(form.errors[0].field).toBe(`größe[${sorted.at(-1)[0]}][name]`);
      for (const [index, text] of sent) expect(form.input.valuesOf(`größe.${index}.name`)).toEqual([text]);
    }
  });
  fc.assert(property, SEEDED);
});

test('a value that middleware has removed or changed does not come back from the wire', () => {
  const wire = inChunks(new UrlencodedParts(), Buffer.from('role=admin&name=+Ada+&rows[4]=a&rows[7]=b'), 9);
  expect(new FormBody(UNDECLARED, () => wire.parts).bind({ name: 'Ada', rows: ['b'] }, UTC).body).toEqual({
    name: 'Ada',
    rows: ['b'],
  });
});

test('a damaged multipart body never throws, wherever it is cut or changed', async () => {
  const data = new FormData();
  data.set('before', 'a');
  data.set('file', new Blob(['x'.repeat(50)]), 'a.txt');
  data.set('after "é"', 'b\r\nc');
  const encoded = new Response(data);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  const bytes = Buffer.from(await encoded.arrayBuffer());
  const whole = inChunks(new MultipartParts(headers), bytes, 7);
  const damage = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.constantFrom(0, 10, 13, 34, 45, 58, 255)));
  const property = fc.property(damage, fc.nat(bytes.length), (changes, length) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of changes) copy[at] = byte;
    expect(inChunks(new MultipartParts(headers), copy.subarray(0, length), 11).parts?.length ?? 0).toBeLessThan(4);
  });
  fc.assert(property, SEEDED);
  await new Promise(setImmediate);
  expect(whole.parts).toEqual([
    { name: 'before', text: 'a' },
    { name: 'file', file: { size: 50 } },
    { name: 'after "é"', text: 'b\r\nc' },
  ]);
});
