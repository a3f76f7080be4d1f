import { isRecord } from '#core';

/** What an upload interceptor leaves on a request is a file, a list of files, or lists by field. */
export function filesIn(value: unknown): Record<string, unknown>[] {
  const isByField = isRecord(value) && typeof value.fieldname !== 'string';
  const files: unknown[] = isByField ? Object.values(value) : [value];
  return files.flat().filter(isRecord);
}
