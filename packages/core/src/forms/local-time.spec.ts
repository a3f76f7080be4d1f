import { expect, test } from '@jest/globals';
import { clockTimeAt, instantAt } from './local-time.js';

const clock = (text: string) => Date.parse(`${text}Z`);

test.each([
  ['in winter', 'Europe/Berlin', '2030-01-15T09:00', '2030-01-15T08:00'],
  ['in summer', 'Europe/Berlin', '2030-07-15T09:00', '2030-07-15T07:00'],
  ['just after a gap', 'Europe/Berlin', '2030-03-31T03:00', '2030-03-31T01:00'],
  ['twice, as the first of the two', 'Europe/Berlin', '2030-10-27T02:30', '2030-10-27T00:30'],
  ['twice, west of Greenwich', 'America/New_York', '2030-11-03T01:30', '2030-11-03T05:30'],
  ['just after the repeated hour', 'Europe/Berlin', '2030-10-27T03:00', '2030-10-27T02:00'],
  ['with an offset of seconds', 'Europe/Berlin', '1880-01-01T00:53:28', '1880-01-01T00:00'],
  ['at an offset of 0', 'Europe/London', '2030-01-15T09:00', '2030-01-15T09:00'],
])('a time that occurs %s', (_, zone, local, utc) => {
  expect(instantAt(clock(local), zone)).toBe(clock(utc));
  expect(clockTimeAt(clock(utc), zone)).toBe(clock(local));
});

test.each([
  ['Europe/Berlin', '2030-03-31T02:30', '2030-03-31T03:30'],
  ['Australia/Lord_Howe', '2030-10-06T02:15', '2030-10-06T02:45'],
  ['America/Sao_Paulo', '2017-10-15T00:00', '2017-10-15T01:00'],
  ['Pacific/Apia', '2011-12-30T12:00', '2011-12-31T12:00'],
])('in %s the skipped time %s moves forward by the gap', (zone, skipped, shown) => {
  expect(clockTimeAt(instantAt(clock(skipped), zone), zone)).toBe(clock(shown));
});
