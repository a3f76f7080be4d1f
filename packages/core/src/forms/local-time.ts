/*
 * Converts between instants and wall-clock times in a time zone. A wall-clock time is stored as the timestamp that has
 * the same date and time in UTC.
 */
import { LRUCache } from 'lru-cache';

const DAY = 86_400_000;

/** Making a formatter costs many times more than using one. A zone's name can come from a request, hence the bound. */
const formatters = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
});

/** What the clocks of the zone show at this instant. */
export function clockTimeAt(instant: number, timeZone: string): number {
  return instant + offsetAt(instant, timeZone);
}

/**
 * The instant at which the clocks of the zone show this time. Around a change of the clocks, the time is read with the
 * offset from before the change, as `Date` and `Temporal` do: a time that occurs twice is the first of the two, and a
 * time that was skipped moves forward by the length of the gap.
 */
export function instantAt(clockTime: number, timeZone: string): number {
  const before = clockTime - offsetAt(clockTime - DAY, timeZone);
  if (clockTimeAt(before, timeZone) === clockTime) return before;
  const after = clockTime - offsetAt(clockTime + DAY, timeZone);
  return clockTimeAt(after, timeZone) === clockTime ? after : before;
}

function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  const text = formatters.memo(timeZone).format(instant);
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? [];
  const offset = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return sign === '+' ? offset : -offset;
}
